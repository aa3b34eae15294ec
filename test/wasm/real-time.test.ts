import { expect, onTestFinished, test } from "vitest";
import { createDevNode } from "../../src/testing/index.js";
import { RealTime } from "../../src/wasm/run/real-time.js";
import { action, asks, compile, publicFunction, repeat, returns, source, throws } from "./modules.js";
import { addressAt, errorOf, executionOf, read } from "./setting.js";

const loads = (count) => repeat(count, "(drop (call $load_u8 (i64.const 0)))");
const stores = (count) =>
  `(local.set $answer (call $alloc (i64.const ${count})))
   ${repeat(count, "(call $store_u8 (i64.add (local.get $answer) (local.get $start)) (i32.const 32))")}`;

function run(body, { strict = false } = {}) {
  const execution = executionOf({ meter: { steps: 0, depth: 0, httpCalls: 0, strict } });
  read(compile({ f: publicFunction(body) }), "f", execution);
  return execution;
}

// Processor time of the real node's buffer: the bytes before the first store, the bytes stored, and milliseconds.
test.each([
  [10_000, 5000, 69],
  [30_000, 1000, 36],
  [100_000, 500, 54],
  [300_000, 200, 67],
  [1_000_000, 50, 63],
  [1000, 10_000, 86],
  [20_000, 20_000, 816],
])("after %i bytes, %i stores take about %i ms", (offset, count, measured) => {
  const time = new RealTime();
  time.store(offset, count);
  expect(Math.abs(time.milliseconds / measured - 1)).toBeLessThan(0.15);
});

test.each([
  [loads(140_000), undefined],
  [loads(200_000), /^function f would take about 3.4 s on the real node, which stops it after 5 s. Its 200000 calls/],
  [stores(50_000), undefined],
  [stores(100_000), /Storing 100000 bytes in the shared buffer takes 5.9 s/],
])("a run warns from half of the limit (%#)", (body, message) => {
  const expected = message ? [{ code: "real-timeout", message: expect.stringMatching(message) }] : [];
  expect(run(body, { strict: true }).warnings).toMatchObject(expected);
});

test("from three times the limit, it fails under strict", () => {
  expect(run(loads(900_000)).warnings).toMatchObject([{ code: "real-timeout" }]);
  expect(errorOf(() => run(loads(900_000), { strict: true }))).toMatchObject({
    kind: "function_timeout",
    message: expect.stringContaining("would take about 15 s"),
  });
});

test("the time of a function that it calls counts", () => {
  const body = asks("callFunction", { address: { hex: addressAt("bob") }, functionName: "f", args: null });
  const timeWith = (microseconds) => {
    const callFunction = () => {
      execution.meter.realMicroseconds = microseconds;
      return 1n;
    };
    const execution = executionOf({ host: { callFunction } });
    read(compile({ f: publicFunction(body) }), "f", execution);
    return execution.meter.realMicroseconds;
  };
  expect(timeWith(400_000) - timeWith(0)).toBeCloseTo(400_000);
});

test("a node's costs list a module's exports", async () => {
  const node = await createDevNode();
  onTestFinished(() => node.close());
  const [alice] = node.accounts;
  const module = await alice.deploy(
    source({
      onInit: returns({ n: 0 }),
      run: action(returns({ state: { n: 1 } })),
      slow: publicFunction(loads(100_000)),
      closed: publicFunction(throws("closed")),
    }),
  );
  await alice.call(module, "run", {});
  await module.read("slow");
  await expect(module.read("closed")).rejects.toThrow("closed");
  const costs = Object.fromEntries((await node.costs()).map((cost) => [cost.name, cost]));
  expect(costs).toMatchObject({
    onInit: { kind: "action", runs: 1 },
    run: { kind: "action", failed: 0, limitMs: 5000 },
    slow: { kind: "function", runs: 1, share: expect.closeTo(0.34) },
    closed: { failed: 1 },
  });
});
