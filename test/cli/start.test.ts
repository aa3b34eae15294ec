import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import Archethic, { Crypto, Utils } from "@archethicjs/sdk";
import { expect, onTestFinished, test, vi } from "vitest";
import { runCommand, startCommand } from "../support/command.js";
import { action, DAY, START, scratchFolder, source } from "../support/engine.js";

const UCO = 100_000_000n;
const hex = (bytes) => Utils.uint8ArrayToHex(bytes).toUpperCase();

const note = (label) => `State.set("runs", List.append(State.get("runs", []), [${label}, Time.now()]))`;
const DIARY = source(
  'condition inherit do\n  next.content != "forbidden"\nend',
  action("write(text)", 'log("writing #{text}")', "Contract.set_content(text)", note("text")),
  `actions triggered_by: interval, at: "0 0 * * *" do\n  ${note('"daily"')}\nend`,
  `actions triggered_by: datetime, at: ${START + DAY + 60} do\n  ${note('"once"')}\nend`,
  'condition triggered_by: oracle, as: [content: Json.path_extract("$.uco.usd") > 0.2]',
  `actions triggered_by: oracle do\n  ${note('"oracle"')}\nend`,
  'export fun runs() do\n  State.get("runs", [])\nend',
);

async function start(args, options) {
  const node = await startCommand(args, options);
  onTestFinished(() => node.stop());
  const sdk = await new Archethic(node.url).connect();
  /** Resolves to "confirmed", or to the SDK's error. `onSent` is called once the node has it. */
  const send = async (seed, fill, { curve = "ed25519", onSent = () => {} } = {}) => {
    const index = await sdk.transaction.getTransactionIndex(Crypto.deriveAddress(seed, 0, curve));
    const tx = fill(sdk.transaction.new().setType("transfer"))
      .build(seed, index, curve)
      .originSign(Utils.originPrivateKey);
    const outcome = await new Promise((resolve) => {
      tx.on("sent", onSent)
        .on("fullConfirmation", () => resolve("confirmed"))
        .on("error", (_context, error) => resolve(error))
        .send();
    });
    setTimeout(() => tx.sender.absintheSocket.phoenixSocket.disconnect(), 20);
    return outcome;
  };
  const printed = (pattern) => vi.waitFor(() => expect(node.output()).toMatch(pattern), { timeout: 10_000 });
  return { ...node, sdk, send, printed };
}

test("the main job, through the official SDK against the built command", async () => {
  const cwd = scratchFolder();
  const args = ["--prefunded", "10", "--clock", "manual", "--time", "2030-01-01"];
  let node = await start(args, { cwd });
  const accounts = [...node.output().matchAll(/^\(\d\) (\w+) {2}1000000 UCO\n +seed (\w+)$/gm)];
  expect(accounts.map(([, , seed]) => hex(Crypto.deriveAddress(seed, 0)))).toEqual(
    accounts.map(([, address]) => address),
  );
  expect(accounts).toHaveLength(10);
  const [, aliceAddress, alice] = accounts[0];

  for (const curve of ["ed25519", "P256", "secp256k1"]) {
    const address = hex(Crypto.deriveAddress("0123", 0, curve));
    expect(await node.send(alice, (tx) => tx.addUCOTransfer(address, 5n * UCO))).toBe("confirmed");
    expect(await node.send("0123", (tx) => tx.addUCOTransfer(aliceAddress, 3n * UCO), { curve })).toBe("confirmed");
    expect(await node.send("0123", (tx) => tx.addUCOTransfer(aliceAddress, 1n), { curve })).toMatchObject({
      code: -31000,
    });
    expect((await node.sdk.network.getBalance(address)).uco).toBe(Number(UCO));
  }
  await node.printed(/REFUSED transfer .*\n.*Insufficient funds: .* needs 1.00000001 UCO and holds 1 UCO/);

  const diary = hex(Crypto.deriveAddress("d1a7", 0));
  const { encryptedSecret, authorizedKeys } = Crypto.encryptSecret(
    "d1a7",
    await node.sdk.network.getStorageNoncePublicKey(),
  );
  const write = (text, options) => node.send(alice, (tx) => tx.addRecipient(diary, "write", [text]), options);
  const runs = async () =>
    (await node.sdk.network.callFunction(diary, "runs", [])).map(([label, time]) => `${label} ${time - START}`);
  await node.send(alice, (tx) => tx.addUCOTransfer(diary, 50n * UCO));
  expect(
    await node.send("d1a7", (tx) =>
      tx.setType("contract").setCode(DIARY).addOwnership(encryptedSecret, authorizedKeys),
    ),
  ).toBe("confirmed");
  expect(await write("\u001b[2Jhello")).toBe("confirmed");
  await node.printed(/log \(line 7\): writing \\u001b\[2Jhello/);
  expect(node.output()).not.toContain("\u001b");

  expect(await node.request("/advance_time?by=3d")).toMatchObject({ result: "ok", fired: 4, failed: 0 });
  expect(await node.request("/oracle?usd=0.1&eur=0.1")).toMatchObject({ fired: 0, failed: 0 });
  expect(await node.request("/oracle?usd=0.25&eur=0.2")).toMatchObject({ fired: 1, failed: 0 });
  expect((await runs()).slice(1)).toEqual([
    `daily ${DAY}`,
    `once ${DAY + 60}`,
    `daily ${2 * DAY}`,
    `daily ${3 * DAY}`,
    `oracle ${3 * DAY}`,
  ]);

  await node.request("/auto_emit_mb?auto_emit=off");
  let reply: Promise<unknown> | undefined;
  const emitOnceWaiting = async () => {
    const { chain } = await node.request("/status");
    return { waiting: chain.mempool_height, runs: (await runs()).length, ...(await node.request("/emit")) };
  };
  const onSent = () => {
    reply = emitOnceWaiting();
  };
  expect(await write("later", { onSent })).toBe("confirmed");
  expect(await reply).toMatchObject({
    waiting: 1,
    runs: 6,
    transactions: [{ source: "sent" }, { source: "generated" }],
    failures: [],
  });

  await node.request(`/spend?from=1&to=${diary}&amount=7`);
  expect(await node.stop()).toBe(0);
  node = await start(args, { cwd });
  expect((await node.request("/status")).chain).toMatchObject({ mempool_height: 1, time: START + 3 * DAY });
  await node.request("/auto_emit_mb?auto_emit=on");
  expect(await node.request("/advance_time?by=1d")).toMatchObject({ fired: 1 });
  expect((await runs()).slice(-2)).toEqual([`later ${3 * DAY}`, `daily ${4 * DAY}`]);

  expect(await write("forbidden")).toBe("confirmed");
  await node.printed(/REFUSED generated contract [\s\S]*"forbidden"[\s\S]*3 \| +next.content != "forbidden"/);
  expect(await runs()).toHaveLength(8);
});

test("a refused trigger is counted and printed with the field, both values and the line", async () => {
  const node = await start(["--memory"]);
  const code = source(
    'condition inherit: [\n  content: "fixed"\n]',
    'actions triggered_by: interval, at: "0 0 * * *" do\n  Contract.set_content("other")\nend',
  );
  expect(await node.request("/deploy", { source: code, amount: 10 * Number(UCO) })).toMatchObject({ result: "ok" });
  expect(await node.request("/advance_time?by=1d")).toMatchObject({ fired: 0, failed: 1 });
  await node.printed(/next.content is "other", and must be "fixed"\n.*previous.content = ""\n *3 \| +content: "fixed"/);
});

test("variables configure it, and --quiet prints no seed", async () => {
  const node = await start(["--quiet"], {
    env: { DEVMODE__MEMORY: "true", DEVMODE__PREFUNDED__GEN: '{"quantity":2, "balance":100000}' },
  });
  expect((await node.request("/status")).accounts.map(({ balance }) => balance)).toEqual([1e13, 1e13]);
  expect(node.output()).not.toContain("seed");
});

test("a workspace in use and a busy port that was asked for are errors that say what to do", async () => {
  const cwd = scratchFolder();
  await start([], { cwd });
  expect(await runCommand(["start", "--port", "0"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/in use by another process.*--workspace/),
  });

  const busy = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void busy.close());
  await once(busy, "listening");
  const { port } = busy.address();
  const { status, stdout, stderr } = await runCommand([
    "start",
    "--memory",
    "--port",
    "0",
    "--node-port",
    String(port),
  ]);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(new RegExp(`^error: .*${port}`));
});

test("dump and load move a workspace", async () => {
  const cwd = scratchFolder();
  const node = await start(["--clock", "manual", "--prefunded", "3"], { cwd });
  await node.request("/spend?from=0&to=1&amount=5");
  const { chain } = await node.request("/advance_time?by=1y");
  await node.stop();
  expect((await runCommand(["dump", "saved.devnode"], { cwd })).status).toBe(0);
  expect((await runCommand(["load", "saved.devnode"], { cwd })).stderr).toMatch(/exists already/);
  expect((await runCommand(["load", "saved.devnode", "--workspace", "copy"], { cwd })).status).toBe(0);
  expect((await (await start(["--workspace", "copy"], { cwd })).request("/status")).chain).toMatchObject(chain);
  expect(JSON.parse(readFileSync(join(cwd, "data/devnode/copy/devmode_prefunded_accounts.json"), "utf8"))).toHaveLength(
    3,
  );
});
