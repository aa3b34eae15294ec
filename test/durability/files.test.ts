import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sqlite } from "../../src/chain/store/driver.js";
import { openDatabase } from "../../src/chain/store/open-database.js";
import { FORMAT_VERSION, MIGRATIONS } from "../../src/chain/store/schema.js";
import { Engine } from "../../src/engine/engine.js";
import { draftOf } from "../../src/engine/settlement/drafts.js";
import { loadDump, readDump, resetWorkspace } from "../../src/engine/workspace/dump.js";
import { DAY, START, scratchFolder, source, testEngine } from "../support/engine.js";

async function workspaceFile() {
  const file = join(scratchFolder(), "chain.sqlite");
  const { engine, pay, alice, bob } = testEngine({ file });
  await pay(alice, bob.address, 5);
  await engine.close();
  return file;
}

function alter(file, sql) {
  new (sqlite())(file).exec(sql).close();
}

describe("a file that cannot be used gets a message and stays as it is", () => {
  test.each([
    ["newer", (file) => alter(file, `PRAGMA user_version = ${FORMAT_VERSION + 1}`), /newer devnode/],
    ["another program's", (file) => alter(file, "PRAGMA application_id = 7"), /not a devnode workspace/],
    ["text", (file) => writeFileSync(file, "some notes ".repeat(500)), /damaged/],
    ["cut short", (file) => writeFileSync(file, readFileSync(file).subarray(0, 20_000)), /damaged/],
    ["cut within its last page", (file) => writeFileSync(file, readFileSync(file).subarray(0, -100)), /cut short/],
    ["cut to one byte", (file) => writeFileSync(file, "S"), /cut short/],
    ["overwritten", (file) => writeFileSync(file, readFileSync(file).fill(0x5a, 4096)), /damaged/],
  ])("%s", async (_name, spoil, reason) => {
    const file = await workspaceFile();
    spoil(file);
    const spoiled = readFileSync(file);
    expect(() => new Engine({ file })).toThrow(reason);
    expect(readFileSync(file).equals(spoiled)).toBe(true);

    const target = await workspaceFile();
    const kept = readFileSync(target);
    expect(() => loadDump(file, target, { replace: true })).toThrow(/newer devnode|not a devnode dump/);
    expect(() => readDump(file)).toThrow(/newer devnode|not a devnode dump/);
    expect(readFileSync(target).equals(kept)).toBe(true);
  });
});

test("a workspace in use is neither opened again nor reset", async () => {
  const file = await workspaceFile();
  testEngine({ file });
  expect(() => new Engine({ file })).toThrow(/in use by another process/);
  expect(() => resetWorkspace(file, {})).toThrow(/in use by another process/);
});

test("a migration runs once and keeps the data, and one that fails changes nothing", async () => {
  const file = await workspaceFile();
  const added = "ALTER TABLE transactions ADD COLUMN label TEXT DEFAULT 'old'";
  expect(() => openDatabase(file, [...MIGRATIONS, added, "NOT SQL"])).toThrow(/syntax error/);
  await new Engine({ file }).close();
  for (let opened = 0; opened < 2; opened++) {
    const database = openDatabase(file, [...MIGRATIONS, added]);
    expect(database.prepare("SELECT label FROM transactions").all()).toEqual([{ label: "old" }]);
    database.close();
  }
});

test("when the disk fills, changes are refused whole and go on once there is room", async () => {
  const { engine, deploy, alice, state, length } = testEngine({
    file: join(scratchFolder(), "chain.sqlite"),
    fee: "none",
  });
  const contract = await deploy(
    source('actions triggered_by: interval, at: "0 * * * *" do\n  State.set("runs", State.get("runs", 0) + 1)\nend'),
  );
  // SQLite reports this limit exactly as it reports a full disk.
  const { database } = engine.store.sql;
  database.pragma(`max_page_count = ${database.pragma("page_count", { simple: true }) + 20}`);

  await expect(engine.send(alice, draftOf("data", { content: "x".repeat(500_000) }))).rejects.toMatchObject({
    code: "disk_full",
  });
  expect(length(alice.address)).toBe(1);
  await expect(engine.advanceTime({ to: START + 10 * DAY })).rejects.toThrow(/disk is full/);
  expect(state(contract).runs ?? 0).toBe((engine.now() - START) / 3600);

  database.pragma("max_page_count = 1000000");
  await engine.advanceTime({ to: START + 10 * DAY });
  expect([state(contract).runs, length(contract)]).toEqual([240, 241]);
});

test("a contract's code is stored once, however many transactions carry it", async () => {
  const file = join(scratchFolder(), "chain.sqlite");
  const { engine, deploy } = testEngine({ file, fee: "none" });
  const code = source(
    `# ${"remark ".repeat(10_000)}`,
    'actions triggered_by: interval, at: "0 * * * *" do\n  State.set("last", Time.now())\nend',
  );
  const contract = await deploy(code);
  await engine.advanceTime({ by: 10 * DAY });
  expect(engine.chains.range(contract, 200, 200)[0].data.code).toBe(code);
  await engine.close();
  expect(readFileSync(file).length).toBeLessThan(20 * code.length);
});
