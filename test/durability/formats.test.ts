import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { sqlite } from "../../src/chain/store/driver.js";
import { FORMAT_VERSION } from "../../src/chain/store/schema.js";
import { createDevNode } from "../../src/testing/index.js";
import { DAY, START, scratchFolder } from "../support/engine.js";

// Each fixture was written by the release that brought its format, and is never written again.
const FORMATS = Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1);

const DIARY = "000065745372B89BC1843E7C486A705DA681C51A0DFD561700E3E4A00FDCAE291184";
const WASM_COUNTER = "000042D725A8FD3C78B8550B39C1D068D4F99AC997AD61852E67F34C7925432B5517";
const TOKEN = "0000C336610D64842E7ACE66E933BB3737C1EFFFF7383167E1AACAFF1ABADFC7449C";
const REFUSED = "0000A87DCEB7D40A8E28967B1FE84F5813F93AA6F7864EC48F6F65F5D928E653BD57";

async function open(format) {
  const file = join(scratchFolder(), "chain.sqlite");
  writeFileSync(file, gunzipSync(readFileSync(new URL(`fixtures/format-${format}.sqlite.gz`, import.meta.url))));
  const node = await createDevNode({ file });
  onTestFinished(() => node.close());
  return node;
}

test.each(FORMATS)("a workspace of format %i opens whole, and goes on", async (format) => {
  const node = await open(format);
  const [alice, bob, carol] = node.accounts;
  const [diary, counter] = [node.contract(DIARY), node.contract(WASM_COUNTER)];

  expect(await node.status()).toMatchObject({
    height: 11,
    topHash: "6284FF669644297E7CC8FE0EB84376E63C18649ED6DC82568C63D80000000027",
    time: START + DAY,
    poolSize: 1,
    autoEmit: false,
    httpNetwork: false,
  });
  expect(await Promise.all([alice, bob, carol, diary].map((each) => each.balance()))).toEqual([934, 996, 999, 50]);
  expect([await alice.balance(TOKEN), await bob.balance(TOKEN)]).toEqual([487.5, 12.5]);
  expect(await diary.state()).toEqual({
    runs: ["first", "daily", 0.25, "second"],
    exact: [1, 2, 12345678901234567890n, null],
  });
  expect(await counter.read("count")).toBe(3);
  expect(String(await node.trace(REFUSED))).toContain('3 |   text != "forbidden"');
  expect((await node.activity({ kinds: ["log"], account: diary })).items).toHaveLength(2);

  await node.setAutoEmit(true);
  await node.advanceTime("2d");
  expect((await diary.state()).runs.slice(4)).toEqual(["pooled", "daily", "mocked", 0.5, "daily"]);
  expect(await counter.read("count")).toBe(0);
  expect((await alice.transfer(bob, 1)).status).toBe("accepted");

  await node.revert(1);
  expect([await node.now(), (await diary.state()).runs]).toEqual([START + DAY, ["first", "daily", 0.25]]);
});

test("format 2 holds a state as its changes, and mocks of functions", async () => {
  const node = await open(2);
  await node.revert(2);
  const diary = node.contract(DIARY);
  expect([await diary.state(), await diary.read("mocked")]).toEqual([{ long: "x".repeat(3000), list: [0.5, 1, 2] }, 7]);
});

test("timers of format 1 go on by the real node's rule, also after a revert", async () => {
  const file = join(scratchFolder(), "chain.sqlite");
  const ticking = (cron) =>
    `@version 1\nactions triggered_by: interval, at: "${cron}" do\nState.set("at", Time.now())\nend`;
  const first = await createDevNode({ file, time: START });
  for (const cron of ["0 0 */7 * *", "0 22-2 * * *"]) await first.accounts[0].deploy(ticking(cron), { uco: 5 });
  const snapshot = await first.snapshot();
  await first.close();
  // As format 1 had them: the first on the 8th, and the second never.
  const database = new (sqlite())(file);
  database.exec(`DELETE FROM facts WHERE kind = 'cron rule' OR value LIKE '%22-2%';
    UPDATE facts SET rank = ${START + 7 * DAY} WHERE kind = 'timer'`);
  database.close();

  const node = await createDevNode({ file });
  onTestFinished(() => node.close());
  const due = async () => (await node.schedule()).triggers.map(({ time }) => time - START);
  expect(await due()).toEqual([3600, 6 * DAY]);
  await node.revert(snapshot);
  expect(await due()).toEqual([3600, 6 * DAY]);
});
