import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ACCOUNTS_FILE, readAccountsFile } from "../../src/cli/accounts-file.js";
import { loadConfig } from "../../src/cli/config/load-config.js";
import { openWorkspace } from "../../src/cli/open-workspace.js";
import { generateAccounts } from "../../src/engine/keys/accounts.js";
import { mnemonicRoot } from "../../src/engine/keys/mnemonic.js";
import { UNIT } from "../../src/protocol/amount.js";
import { DevnodeError } from "../../src/support/errors.js";
import { scratchFolder } from "../support/engine.js";

const MNEMONIC = `${"abandon ".repeat(11)}about`;

function saved(content, name = "file") {
  const file = join(scratchFolder(), name);
  writeFileSync(file, content);
  return file;
}

const asWindowsSaves = (text) => Buffer.from(`\ufeff${text.replaceAll("\n", " \r\n")}`, "utf16le");

describe("settings", () => {
  test("flags win over variables, which win over the file", () => {
    const config = saved("port: 1\nhost: file\nfee: none\nprefunded:\n  gen: {quantity: 2, balance: 0.5}\n");
    const variables = { DEVMODE__HOST: "variable", DEVMODE__PORT: "2", DEVMODE__PREFUNDED__GEN: '{"quantity": 3}' };
    expect(loadConfig({ config, port: "3" }, variables)).toMatchObject({
      port: 3,
      host: "variable",
      fee: "none",
      prefunded: 3,
      balance: UNIT / 2n,
    });
  });

  test("AE_DEVMODE_PORT gives way to DEVMODE__PORT", () => {
    expect(loadConfig({}, { AE_DEVMODE_PORT: "5" }).port).toBe(5);
    expect(loadConfig({}, { AE_DEVMODE_PORT: "5", DEVMODE__PORT: "6" }).port).toBe(6);
  });

  test("a higher source of accounts replaces a lower one", () => {
    const config = saved("prefunded:\n  file: accounts.json\n");
    expect(loadConfig({ config }, {}).prefundedFile).toBe(join(config, "..", "accounts.json"));
    expect(loadConfig({ config, prefunded: "2" }, {}).prefundedFile).toBeUndefined();
  });

  test("an æternity node's file is read as it is, however it was saved", () => {
    const text = `chain:\n  db_path: x\nsystem:\n  dev_mode: true\n  plugins:\n    - name: aeplugin_dev_mode\n      config:\n        workspace_name: ws1\ndev_mode:\n  keyblock_interval: 5\n  auto_emit_microblocks: false\n`;
    for (const content of [text, asWindowsSaves(text)]) {
      expect(loadConfig({ config: saved(content) }, {})).toMatchObject({
        workspace: "ws1",
        kbInterval: 5,
        autoEmit: false,
      });
    }
  });

  test.each([
    ["prot: 1", /"prot" in .* is not a known setting. Did you mean "port"/],
    ['{"prefunded": {"gen": {"quantty": 1}}}', /Did you mean "prefunded.gen.quantity"/],
    ["port: 70000", /"port" in .*from 0 to 65535/],
    ["port: [1]", /single value/],
    ["workspace_name: ../up", /name of letters/],
    ["time: 1893456000000", /milliseconds/],
    ["port: 1\nport: 2", /not valid YAML or JSON.*line 2/],
    ["just words", /keys and values/],
  ])("the file %j is refused", (text, reason) => {
    expect(() => loadConfig({ config: saved(text) }, {})).toThrow(reason);
  });

  test("a workspace's name is the same however its accents were saved", () => {
    expect(loadConfig({ workspace: "de\u0301mo" }, {}).workspace).toBe("d\u00e9mo");
  });

  test("an unknown variable is named", () => {
    expect(() => loadConfig({}, { DEVMODE__STRCT: "1" })).toThrow(
      'DEVMODE__STRCT is not a known setting. Did you mean "STRICT"?',
    );
  });

  test("any file gives settings, accounts or devnode's own error", () => {
    const file = saved("");
    const pieces = fc.constantFrom(
      ..."{}[]:,-?&*!'\"\n ",
      ": ",
      "port",
      "prefunded",
      "gen",
      "seed",
      "system",
      "plugins",
      "dev_mode",
      "01",
      "__proto__",
    );
    const property = fc.property(fc.string({ unit: pieces }), fc.boolean(), (text, asConfig) => {
      writeFileSync(file, text);
      try {
        return Boolean(asConfig ? loadConfig({ config: file }, {}) : readAccountsFile(file, 1n));
      } catch (error) {
        if (!(error instanceof DevnodeError)) throw error;
      }
    });
    fc.assert(property, { seed: 5, numRuns: 2000 });
  });
});

describe("accounts", () => {
  const [first, second] = generateAccounts(2, 7n * UNIT);

  test("a file may list them in several ways", () => {
    const forms = [
      `- ${first.seed.toLowerCase()}\n- " 0x${second.seed} "\n`,
      JSON.stringify(
        { accounts: [first, second].map(({ address, seed }) => ({ address, seed, balance: 7 })) },
        null,
        "\t",
      ),
      JSON.stringify(
        [first, second].map(({ address, seed }) => ({ pub_key: address, priv_key: seed, initial_balance: "7" })),
      ),
    ];
    for (const text of forms.flatMap((each) => [each, asWindowsSaves(each)])) {
      expect(readAccountsFile(saved(text), 7n * UNIT)).toEqual([first, second]);
    }
  });

  test.each([
    [[{ seed: "abc" }], /entry 1: Its seed must be/],
    [[{ seed: first.seed, address: second.address }], /not that of its seed/],
    [[first.seed, first.seed], /entry 2: .* is listed twice/],
    [[{ seed: first.seed, balanse: 1 }], /Did you mean "balance"/],
    [[], /holds no account/],
  ])("the file %j is refused", (content, reason) => {
    expect(() => readAccountsFile(saved(JSON.stringify(content)), 1n)).toThrow(reason);
  });

  test("a mnemonic gives BIP-39's seed, however it is spaced", () => {
    expect(Buffer.from(mnemonicRoot(` ${MNEMONIC.toUpperCase().replace(" ", "\n")} `)).toString("hex")).toMatch(
      /^5eb00bbddcf069084889a8ab9155568165f5c453/,
    );
    expect(() => mnemonicRoot(MNEMONIC.replace("about", "abuot"))).toThrow(/"abuot"/);
    expect(() => mnemonicRoot("abandon ".repeat(12))).toThrow(/checksum/);
  });
});

describe("a workspace", () => {
  const accountsOf = async (config) => {
    const engine = openWorkspace(config);
    await engine.close();
    return engine.accounts;
  };

  test("writes its accounts as a full and a -PUB file, and both load", async () => {
    const dataDir = scratchFolder();
    const accounts = await accountsOf({ dataDir, workspace: "ws1", prefunded: 2, mnemonic: MNEMONIC });
    const [full, published] = [".json", "-PUB.json"].map((ending) =>
      join(dataDir, "ws1", `devmode_prefunded_accounts${ending}`),
    );
    expect(readAccountsFile(full, 0n)).toEqual(accounts);
    expect(readAccountsFile(published, 0n)).toEqual(accounts.map(({ address, balance }) => ({ address, balance })));
  });

  test("refuses only the account settings that contradict it", async () => {
    const dataDir = scratchFolder();
    const accounts = await accountsOf({ dataDir, prefunded: 2, balance: UNIT });
    expect(await accountsOf({ dataDir })).toEqual(accounts);
    expect(await accountsOf({ dataDir, prefunded: 2 })).toEqual(accounts);
    await expect(accountsOf({ dataDir, prefunded: 3 })).rejects.toThrow(/has 2 accounts, not 3.*--reset/);
    await expect(accountsOf({ dataDir, balance: 2n * UNIT })).rejects.toThrow(/1 UCO, not 2/);
    await expect(accountsOf({ dataDir, mnemonic: MNEMONIC })).rejects.toThrow(/not from this mnemonic/);
    await expect(accountsOf({ dataDir, time: 60 })).rejects.toThrow(/not at 1970/);
    expect(await accountsOf({ dataDir, prefunded: 3, reset: true })).toHaveLength(3);
  });

  test("is not reset when another setting is wrong", async () => {
    const dataDir = scratchFolder();
    await accountsOf({ dataDir });
    await expect(accountsOf({ dataDir, reset: true, mnemonic: "wrong" })).rejects.toThrow(/mnemonic/);
    expect(existsSync(join(dataDir, "default", "chain.sqlite"))).toBe(true);
  });

  test("is made from an accounts file that is put in it", async () => {
    const dataDir = scratchFolder();
    const file = join(dataDir, "default", ACCOUNTS_FILE);
    mkdirSync(join(dataDir, "default"));
    writeFileSync(file, '[{"seed": "0011", "balance": 5}]');
    await expect(accountsOf({ dataDir, prefunded: 10 })).rejects.toThrow(/has 1 accounts, not 10/);
    expect(readFileSync(file, "utf8")).toBe('[{"seed": "0011", "balance": 5}]');
    expect(await accountsOf({ dataDir })).toMatchObject([{ seed: "0011", balance: 5n * UNIT }]);
  });
});
