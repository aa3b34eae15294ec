import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { dumpWorkspace, loadDump } from "../../src/engine/workspace/dump.js";
import { connect, createDevNode } from "../../src/index.js";
import { scratchFolder } from "../support/engine.js";

const START = 1_000_000;

async function open(options) {
  const node = await createDevNode(options);
  onTestFinished(() => node.close());
  return node;
}

async function pay(node, times) {
  for (let made = 0; made < times; made++) await node.accounts[0].transfer(node.accounts[1], 1);
  return node;
}

async function paymentsIn(options) {
  const node = await createDevNode(options);
  return (await node.accounts[1].balance().finally(() => node.close())) - START;
}

/** A workspace as a kill leaves it: its last payments are only in the log. */
async function killedWorkspace(payments) {
  const [live, killed] = [scratchFolder(), scratchFolder()];
  await pay(await open({ file: join(live, "chain") }), payments);
  cpSync(live, killed, { recursive: true });
  return join(killed, "chain");
}

const contentsOf = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]);

describe.each([
  ["in this process", (node) => node],
  ["over the wire", async (node) => connect((await node.listen()).url)],
])("a dump %s", (_name, reach) => {
  test("is sound although a log was left under its name", async () => {
    const file = await killedWorkspace(3);
    await (await reach(await pay(await open(), 40))).dump(file);
    expect(readdirSync(join(file, ".."))).toEqual(["chain"]);
    expect(await paymentsIn({ file })).toBe(40);
  });

  test("replaces no open workspace, its log or a folder", async () => {
    const folder = scratchFolder();
    const [file, link] = [join(folder, "chain"), join(folder, "link")];
    const owner = await pay(await open({ file }), 2);
    symlinkSync(file, link);
    const node = await reach(await open());
    await expect(node.dump(file)).rejects.toMatchObject({ code: "workspace_in_use" });
    await expect(node.dump(link)).rejects.toMatchObject({ code: "workspace_in_use" });
    await expect(node.dump(`${file}-wal`)).rejects.toThrow("a workspace's own file");
    await expect(node.dump(folder)).rejects.toThrow("is a folder");
    await (await pay(owner, 1)).close();
    expect(await paymentsIn({ file })).toBe(3);
  });
});

test("a dump that is copied over a killed workspace does not take in its log", async () => {
  const [file, dump] = [await killedWorkspace(3), join(scratchFolder(), "dump")];
  await (await pay(await open(), 40)).dump(dump);
  cpSync(dump, file);
  expect([await paymentsIn({ from: file }), await paymentsIn({ file })]).toEqual([40, 40]);
});

test("a killed workspace is read whole, and left as it is, by all that copy it", async () => {
  const [killed, folder] = [await killedWorkspace(3), scratchFolder()];
  const before = contentsOf(join(killed, ".."));
  loadDump(killed, join(folder, "loaded"));
  dumpWorkspace(killed, join(folder, "dumped"));
  for (const from of [killed, join(folder, "loaded"), join(folder, "dumped")])
    expect(await paymentsIn({ from })).toBe(3);
  expect(contentsOf(join(killed, ".."))).toEqual(before);
});

test("a killed workspace whose file is a link is read whole, from the log beside the link's target", async () => {
  const folder = scratchFolder();
  const link = join(folder, "link");
  symlinkSync(await killedWorkspace(3), link);
  loadDump(link, join(folder, "loaded"));
  dumpWorkspace(link, join(folder, "dumped"));
  for (const from of [link, join(folder, "loaded"), join(folder, "dumped")]) expect(await paymentsIn({ from })).toBe(3);
  const owner = await open({ file: link });
  expect(() => dumpWorkspace(link, join(folder, "again"))).toThrow("in use by a running node");
  expect(await owner.accounts[1].balance()).toBe(START + 3);
});

test("loading leaves out a log whose workspace was deleted", async () => {
  const [killed, folder] = [await killedWorkspace(3), scratchFolder()];
  await (await pay(await open(), 40)).dump(join(folder, "dump"));
  cpSync(`${killed}-wal`, join(folder, "chain-wal"));
  loadDump(join(folder, "dump"), join(folder, "chain"));
  expect(await paymentsIn({ file: join(folder, "chain") })).toBe(40);
});

describe("a node that starts from a dump", () => {
  test("has its chain, time and snapshots, and shares nothing with the file or with others", async () => {
    const folder = scratchFolder();
    const from = join(folder, "fixture.devnode");
    const maker = await pay(await open({ time: "2030-01-01", prefunded: 3 }), 1);
    const id = await maker.snapshot();
    await (await pay(maker, 1)).advanceTime("3d");
    await maker.dump(from);
    const before = contentsOf(folder);

    const [first, second] = await Promise.all([open({ from }), open({ from })]);
    expect([await first.now(), first.accounts.length]).toEqual([await maker.now(), 3]);
    await pay(first, 200);
    await second.revert(id);
    expect([await first.accounts[1].balance(), await second.accounts[1].balance()]).toEqual([START + 202, START + 1]);
    expect(await paymentsIn({ from })).toBe(2);
    expect(contentsOf(folder)).toEqual(before);
    await expect(open({ from, prefunded: 4 })).rejects.toThrow(`${from} was made with another "prefunded"`);
    await expect(open({ from, time: "2031-01-01" })).rejects.toThrow("The dump's chain started at 2030-01-01");
  });

  test("may have an older format, and can be dumped in turn, over that file too", async () => {
    const from = join(scratchFolder(), "old.devnode");
    writeFileSync(from, gunzipSync(readFileSync(new URL("fixtures/format-1.sqlite.gz", import.meta.url))));
    const node = await open({ from });
    const bob = node.accounts[1];
    await node.setBalance(bob, START + 9);
    await node.dump(from);
    expect(await paymentsIn({ from })).toBe(9);
    expect((await (await open({ from })).status()).height).toBe((await node.status()).height);
  });

  test("refuses what is no dump, and makes no file", async () => {
    const folder = scratchFolder();
    const at = (name) => join(folder, name);
    writeFileSync(at("empty"), "");
    writeFileSync(at("pointer"), "version https://git-lfs.github.com/spec/v1\n");
    mkdirSync(at("folder"));
    await open({ file: at("live") });
    const codes = ["missing", "folder", "empty", "pointer", "live"].map((name) =>
      open({ from: at(name) }).catch(({ code }) => code),
    );
    expect((await Promise.all(codes)).join(" ")).toBe(
      "file_not_found file_not_found invalid_dump invalid_dump workspace_in_use",
    );
    await expect(open({ from: at("empty"), file: at("missing") })).rejects.toThrow("not both");
    expect(existsSync(at("missing"))).toBe(false);
  });
});
