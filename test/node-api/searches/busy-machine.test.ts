import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { startNode } from "../setting.js";

const SENDER = fileURLToPath(new URL("../sdk-sender.mjs", import.meta.url));

test("SDKs in other processes on a busy machine hear nothing before the reply, and those processes end", async () => {
  const { url, engine } = await startNode();
  const load = new Worker("for (;;);", { eval: true });
  onTestFinished(() => load.terminate());
  const run = async ({ seed }) =>
    JSON.parse((await promisify(execFile)(process.execPath, [SENDER, url, seed, "100"])).stdout);
  const tally = { confirmed: 75, refused: 25, early: 0 };
  expect(await Promise.all(engine.accounts.slice(0, 2).map(run))).toEqual([tally, tally]);
});
