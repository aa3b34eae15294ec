import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { deploymentOf } from "../../src/engine/settlement/drafts.js";
import { formatExplanation, formatTrace } from "../../src/engine/trace/format-trace.js";
import { failuresIn } from "../../src/engine/trace/read-trace.js";
import { action, DAY, START, source, testEngine } from "../support/engine.js";

const note = (label) => `State.set("runs", List.append(State.get("runs", []), ["${label}", Time.now()]))`;
const every = (cron, body = note("tick")) => `actions triggered_by: interval, at: "${cron}" do\n  ${body}\nend`;
const at = (time, body = note("date")) => `actions triggered_by: datetime, at: ${time} do\n  ${body}\nend`;
const COUNT = `State.set("count", State.get("count", 0) + 1)`;

describe("time triggers", () => {
  test.each([
    [291, []],
    [293, ["datetime-too-far"]],
  ])("a datetime %i years ahead warns of %j", async (years, codes) => {
    const { engine, alice } = testEngine({ strict: true });
    const code = source(at(Date.UTC(2030 + years) / 1000));
    const { trace, refusal } = await engine.send(alice, deploymentOf(code, alice.seed));
    expect([refusal, trace[0].warnings.map(({ code }) => code)]).toEqual([undefined, codes]);
  });

  test("fire in order, each at its own instant, and pay their fee", async () => {
    const { engine, deploy, state, uco } = testEngine();
    const contract = await deploy(source(every("0 8 * * *"), at(START + DAY + 60)));
    expect(await engine.advanceTime({ by: 3 * DAY })).toMatchObject({ fired: 4, failed: 0, time: START + 3 * DAY });
    const eight = START + 8 * 3600;
    expect(state(contract).runs).toEqual([
      ["tick", eight],
      ["date", START + DAY + 60],
      ["tick", eight + DAY],
      ["tick", eight + 2 * DAY],
    ]);
    expect(uco(contract)).toBe(95);
    expect(engine.chains.head(contract).stamp.timestamp).toBe((eight + 2 * DAY) * 1000);
  });

  test("an interval gives way to a datetime at the same instant", async () => {
    const { engine, deploy, state } = testEngine();
    const contract = await deploy(source(every("0 0 * * *"), at(START + DAY)));
    await engine.advanceTime({ by: 2 * DAY });
    expect(state(contract).runs.map(([label]) => label)).toEqual(["date", "tick"]);
  });

  test.each([
    ["0 0 13 * 5", ["2030-09-13T00:00:00", "2030-12-13T00:00:00"]],
    ["30 0 12 1 1,7 *", ["2030-01-01T12:00:30", "2030-07-01T12:00:30"]],
    ["0 0 0 1 3 * 2030", ["2030-03-01T00:00:00"]],
    ["0 0 L 2 *", ["2030-02-28T00:00:00"]],
    ["0 0 30 2 *", []],
    ["not a cron", []],
  ])("the cron %s ticks in 2030 at %j", async (cron, dates) => {
    const { engine, deploy, state } = testEngine();
    const contract = await deploy(source(every(cron)));
    await engine.advanceTime({ by: 364 * DAY });
    const times = (state(contract).runs ?? []).map(([, time]) => new Date(time * 1000).toISOString().slice(0, 19));
    expect(times).toEqual(dates);
  });

  test("a running clock fires them by itself", async () => {
    const { deploy, state } = testEngine({ clock: "running" });
    const contract = await deploy(source(every("* * * * * *")));
    await vi.waitFor(() => expect(state(contract).runs?.length).toBeGreaterThanOrEqual(2), { timeout: 20_000 });
    const [[, first], [, second]] = state(contract).runs;
    expect(second - first).toBe(1);
  });

  test("a contract that cannot pay is counted as failed, and goes on once it is funded", async () => {
    const { engine, deploy, state, pay, alice } = testEngine();
    const contract = await deploy(source(every("0 0 * * *", COUNT)), { uco: 3 });
    const { fired, failed, failures } = await engine.advanceTime({ by: 5 * DAY });
    expect([fired, failed, failures[0].entry.error.code]).toEqual([2, 3, "insufficient_funds"]);
    await pay(alice, contract, 1);
    await engine.advanceTime({ by: DAY });
    expect(state(contract).count).toBe(3);
  });

  test("new code replaces the schedule", async () => {
    const { engine, deploy, state } = testEngine();
    const next = JSON.stringify(source(every("0 12 * * *", COUNT)));
    const contract = await deploy(source(every("0 0 * * *", `Contract.set_code(${next})`)));
    expect((await engine.advanceTime({ by: 3 * DAY })).fired).toBe(3);
    expect(state(contract).count).toBe(2);
  });

  test("skipping ticks still fires datetimes", async () => {
    const { engine, deploy, state } = testEngine();
    const contract = await deploy(source(every("* * * * * *"), at(START + 60)));
    await engine.advanceTime({ by: 365 * DAY }, { skipTicks: true });
    await engine.advanceTime({ by: 1 });
    expect(state(contract).runs).toEqual([
      ["date", START + 60],
      ["tick", START + 365 * DAY + 1],
    ]);
  });

  test("a long jump lets other changes through, reports progress and can be cancelled", async () => {
    const { engine, deploy, state, pay, alice, bob } = testEngine({ fee: "none" });
    const contract = await deploy(source(every("* * * * * *", COUNT)));
    const progress = new Promise((resolve) => engine.events.on("progress", resolve));
    const jump = engine.advanceTime({ by: 365 * DAY });
    expect(await progress).toMatchObject({ from: START, to: START + 365 * DAY, done: false });
    expect((await pay(alice, bob.address, 1)).status).toBe("accepted");
    expect(await engine.cancelJump()).toBe(true);
    const { cancelled, fired, time } = await jump;
    expect([cancelled, time, engine.now(), state(contract).count]).toEqual([true, START + fired, time, fired]);
  });

  test("time does not go back", async () => {
    await expect(testEngine().engine.advanceTime({ to: START - 1 })).rejects.toThrow(/in the past/);
  });
});

describe("the inherit condition", () => {
  test("refuses a trigger's transaction with the field, both values and the line", async () => {
    const { engine, deploy, length } = testEngine();
    const contract = await deploy(
      source('condition inherit: [\n  content: "fixed"\n]', every("0 0 * * *", 'Contract.set_content("other")')),
    );
    const { fired, failed, failures } = await engine.advanceTime({ by: DAY });
    expect([fired, failed, length(contract)]).toEqual([0, 1, 1]);
    const { error } = failures[0].entry;
    expect(error).toMatchObject({ code: "inherit_condition", check: { field: "content" }, location: { line: 3 } });
    for (const part of ['previous.content = ""', 'next.content is "other"', '3 |   content: "fixed"']) {
      expect(formatExplanation(error)).toContain(part);
    }
  });
});

describe("the oracle", () => {
  const WATCHER = source(
    'condition triggered_by: oracle, as: [content: Json.path_extract("$.uco.usd") > 0.2]',
    'actions triggered_by: oracle do\n  State.set("seen", List.append(State.get("seen", []), [transaction.content, Time.now()]))\nend',
  );

  test("fires the triggers whose condition passes", async () => {
    const { engine, deploy, state } = testEngine();
    const contract = await deploy(WATCHER);
    expect((await engine.publishOracle({ usd: 0.1 })).tally).toMatchObject({ fired: 0, failed: 0 });
    expect((await engine.publishOracle({ usd: 0.25, eur: 0.2 })).tally).toMatchObject({ fired: 1, failed: 0 });
    expect(state(contract).seen).toEqual([['{"uco":{"eur":0.2,"usd":0.25}}', START]]);
  });

  test.each([
    [0.0523456789, 0.05234568],
    [0.052345674, 0.05234567],
    [0.123456785, 0.12345678],
    [0.123456775, 0.12345678],
    [0.999999999, 1],
  ])("publishes %d as %d", async (given, published) => {
    const { engine } = testEngine();
    await engine.publishOracle({ usd: given, eur: given });
    const [{ data }] = engine.chains.page(10, 0, "oracle");
    expect(JSON.parse(data.content).uco).toEqual({ usd: published, eur: published });
    await engine.followPrices([{ time: START + 60, usd: given }]);
    await engine.advanceTime({ by: 60 });
    expect(engine.oracle.price()).toEqual({ usd: published, eur: published, time: START });
  });

  test("follows a series, skips unchanged values and sums up each day", async () => {
    const { engine, deploy, state } = testEngine();
    const contract = await deploy(WATCHER);
    await engine.followPrices([0.3, 0.3, 0.4].map((usd, index) => ({ time: START + 60 * (index + 1), usd })));
    await engine.advanceTime({ by: 3 * DAY });
    expect(state(contract).seen.map(([, time]) => time - START)).toEqual([60, 180]);
    expect([0, 179, 180].map((after) => engine.oracle.priceAt(START + after).usd)).toEqual([0.05, 0.3, 0.4]);
    const summaries = engine.chains.page(10, 0, "oracle_summary");
    expect(summaries.map(({ stamp, data }) => [stamp.timestamp / 1000, JSON.parse(data.content)])).toEqual([
      [
        START + DAY,
        { [START + 60]: { uco: { eur: 0.04, usd: 0.3 } }, [START + 180]: { uco: { eur: 0.04, usd: 0.4 } } },
      ],
    ]);
  });
});

describe("calls", () => {
  test("an endless cascade stops at the limit and stays stopped", async () => {
    const { deploy, call, alice, length } = testEngine();
    const again = action("again()", 'Contract.add_recipient(address: contract.address, action: "again", args: [])');
    const contract = await deploy(source(again, action("count()", COUNT)));
    const { status, trace } = await call(alice, contract, "again");
    expect([status, length(contract)]).toEqual(["accepted", 1001]);
    expect(failuresIn(trace).map(({ error }) => error.code)).toEqual(["cascade_limit"]);
    await call(alice, contract, "count");
    expect(length(contract)).toBe(1002);
  });

  test("a contract still answers after one of its transactions was refused", async () => {
    const { deploy, call, alice, state } = testEngine();
    const contract = await deploy(source(action("spoil()", 'Contract.set_type("transfer")'), action("count()", COUNT)));
    expect(formatTrace((await call(alice, contract, "spoil")).trace)).toContain("REFUSED generated transfer");
    const { trace } = await call(alice, contract, "count");
    expect(state(contract).count).toBe(1);
    expect(trace.filter(({ retry }) => retry).map(({ label }) => label)).toEqual(["spoil/0"]);
  });

  test("one that keeps failing hides no fresh failure of a jump", async () => {
    const { engine, deploy, call, alice } = testEngine();
    const spoil = action("spoil()", 'Contract.set_type("transfer")');
    const contract = await deploy(source(spoil, every("0 0 * * *", COUNT)), { uco: 31 });
    await call(alice, contract, "spoil");
    const { failed, retried, failures } = await engine.advanceTime({ by: 31 * DAY });
    expect([failed, retried, failures.at(-1).entry.error.code]).toEqual([31, 30, "insufficient_funds"]);
  });

  test("the trace says when one generates nothing", async () => {
    const { deploy, call, alice } = testEngine();
    const { trace } = await call(alice, await deploy(source(action("idle()", 'log("here")'))), "idle");
    expect(formatTrace(trace)).toContain("generated nothing, so the call stays unspent");
  });

  test("queue up for Contract.get_calls() and are consumed with their funds", async () => {
    const { engine, deploy, call, alice, bob, state, uco } = testEngine();
    const contract = await deploy(source(every("0 0 * * *", 'State.set("calls", List.size(Contract.get_calls()))')));
    await call(alice, contract, null, [], { ucoTransfers: [{ to: contract, amount: 500_000_000n }] });
    await call(bob, contract, null);
    await engine.advanceTime({ by: DAY });
    expect([state(contract).calls, uco(contract)]).toEqual([2, 103]);
    await engine.advanceTime({ by: DAY });
    expect(state(contract).calls).toBe(0);
  });

  test("a contract whose ownership holds another seed is told so", async () => {
    const { engine, call, alice, bob } = testEngine();
    await engine.send(bob, deploymentOf(source(action("count()", COUNT)), alice.seed));
    expect((await call(alice, bob.address, "count")).refusal.message).toMatch(/not the seed of its chain/);
  });
});

describe("HTTP", () => {
  const FETCHER = source(action("get(url)", 'State.set("reply", Http.request(url, "GET", Map.new(), "", false))'));

  test("a mock answers, and the switch forbids the rest", async () => {
    const { engine, deploy, call, alice, state } = testEngine();
    const contract = await deploy(FETCHER);
    await engine.configure({
      httpNetwork: false,
      httpMocks: [{ url: "https://*.test/price*", status: 201, body: "7" }],
    });
    await call(alice, contract, "get", ["https://api.test/price?of=uco"]);
    expect(state(contract).reply).toEqual({ status: 201, body: "7" });
    const { trace } = await call(alice, contract, "get", ["https://api.test/other"]);
    expect([state(contract).reply, trace[1].http[0].fault]).toEqual([{ status: -4000 }, "forbidden"]);
  });

  test("a request is made once, and reads go on while it waits", async () => {
    const { engine, deploy, call, alice, state } = testEngine();
    const contract = await deploy(`${FETCHER}export fun one() do\n  1\nend`);
    let requests = 0;
    const server = createServer(async (_request, response) => {
      requests++;
      response.end(String(await engine.read(contract, "one", [])));
    }).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    await call(alice, contract, "get", [`http://127.0.0.1:${server.address().port}/`]);
    expect([state(contract).reply, requests]).toEqual([{ status: 200, body: "1" }, 1]);
  });
});

test("maxSteps sets how far a script may run", async () => {
  const code = source(
    "export fun sum() do\n  total = 0\n  for i in 1..100000 do\n    total = total + i\n  end\n  total\nend",
  );
  const sumWith = async ({ engine, deploy }) => engine.read(await deploy(code), "sum", []);
  await expect(sumWith(testEngine({ maxSteps: 1_000_000 }))).rejects.toThrow("within 1 million steps");
  expect(await sumWith(testEngine())).toBe(5_000_050_000n);
});
