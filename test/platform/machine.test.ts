import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { Clock } from "../../src/engine/workspace/clock.js";
import { sleep } from "../../src/support/timers.js";
import { COMMAND } from "../support/command.js";
import { DAY, scratchFolder, source, testEngine } from "../support/engine.js";

const HOUR_MS = 3_600_000;
const counting = (at) =>
  source(`actions triggered_by: interval, at: "${at}" do\n  State.set("runs", State.get("runs", 0) + 1)\nend`);

afterEach(() => vi.useRealTimers());

/** Gives a function that moves this process's idea of the system clock. Timers go on, as they really do. */
function systemClock() {
  vi.useFakeTimers({ toFake: ["Date"], shouldAdvanceTime: true });
  return (milliseconds) => vi.setSystemTime(Date.now() + milliseconds);
}

/** Not `expect.poll`, which moves fake timers. */
async function until(holds) {
  while (!(await holds())) await sleep(20);
}

test("a running clock goes on when the system's is set back, and gains nothing when that is undone", async () => {
  const shift = systemClock();
  const clock = new Clock({ mode: "running", time: 0 });
  shift(-HOUR_MS);
  await until(() => clock.now() >= 100);
  shift(HOUR_MS);
  expect(clock.now()).toBeLessThan(HOUR_MS / 2);
  shift(HOUR_MS);
  expect(Math.round(clock.now() / HOUR_MS)).toBe(1);
});

test.each([
  ["the system clock is set back", () => systemClock().bind(null, -HOUR_MS)],
  ["fake timers take over", () => () => vi.useFakeTimers()],
])("triggers and timed emission carry on when %s", async (_name, prepare) => {
  const happen = prepare();
  const { engine, deploy, pay, alice, bob, state } = testEngine({ clock: "running", fee: "none" });
  const contract = await deploy(counting("* * * * * *"));
  happen();
  await engine.configure({ autoEmit: false, microblockInterval: 1 });
  const before = state(contract).runs ?? 0;
  await until(() => state(contract).runs >= before + 2);
  const { address } = await pay(alice, bob.address, 1);
  await until(() => engine.pool.size() === 0);
  expect(engine.chains.transaction(address)?.genesis).toBe(alice.address);
});

test("after years of sleep, the triggers that were missed fire, and one timed block is emitted at a time", async () => {
  const shift = systemClock();
  const { engine, deploy, state } = testEngine({ clock: "running", fee: "none" });
  const contract = await deploy(counting("0 0 1 1 *"));
  await engine.configure({ autoEmit: false, keyBlockInterval: 1 });
  const { height } = engine.store.blocks.top();
  shift(3 * 366 * DAY * 1000);
  await until(() => state(contract).runs >= 3 && engine.store.blocks.top().height > height);
  expect(state(contract).runs).toBe(3);
  expect(engine.store.blocks.top().height - height).toBeLessThan(60);
});

describe.skipIf(process.platform !== "linux")("a node that an npm script started", () => {
  const start = `node ${COMMAND} start --memory --quiet --port 0`;

  async function runScript(script) {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "package.json"), JSON.stringify({ scripts: { start: script } }));
    const npm = spawn("npm", ["start"], { cwd, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    const exited = once(npm, "exit");
    // The pipe ends when the last process that holds it does.
    const ended = once(npm.stdout, "close");
    onTestFinished(() => {
      if (!npm.stdout.closed) process.kill(-npm.pid);
    });
    let printed = "";
    npm.stdout.on("data", (text) => {
      printed += text;
    });
    await until(() => /Listening on \S+\n/.test(printed));
    return { npm, exited, ended, url: /Listening on (\S+)/.exec(printed)[1] };
  }

  test.each(["SIGTERM", "SIGKILL"])("ends when npm gets %s", async (signal) => {
    const { npm, ended, url } = await runScript(`${start} 2>&1 && echo stopped`);
    npm.kill(signal);
    await ended;
    await expect(fetch(`${url}/up`)).rejects.toThrow();
  });

  test("stays if the script put it in the background", async () => {
    const { npm, exited, url } = await runScript(`${start} & wait`);
    npm.kill();
    await exited;
    await sleep(1200);
    expect((await fetch(`${url}/up`)).status).toBe(200);
  });
});
