import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { action } from "../../support/engine.js";
import { contractOf, untilFound } from "../planted-bugs.js";
import { daily, guarded, kinds, search, story } from "../setting.js";

test("an invariant is checked before the first step", async () => {
  const report = await search(
    `${action("go()", 'State.set("n", 1)')}\nexport fun invariant_set() do\nState.get("n") == 1\nend`,
  );

  expect(report.findings).toMatchObject([{ kind: "invariant", name: "invariant_set", steps: [] }]);
  expect(String(report)).toContain("before any step");
});

test("an invariant that raises is broken, and its line is shown", async () => {
  const report = await search(
    `${guarded("set(n)", "whole?(n)", 'State.set("n", n)')}\nexport fun invariant_ratio() do\n100 / (State.get("n", 0) - 4242) != 7\nend`,
  );

  expect(story(report)).toEqual(["account 0 calls set(4242)"]);
  expect(report.findings[0].message).toBe("invariant_ratio of contract fails: Division by zero");
  expect(report.findings[0].trace).toContain("^^^");
});

test.for(['""', '"@version 1\\ncondition inherit: []"'])(
  "an invariant goes with code that is replaced by %s",
  async (code) => {
    const closing = action(
      "close()",
      'Contract.set_type("data")',
      'Contract.set_content("over")',
      `Contract.set_code(${code})`,
    );
    const inherit = "condition inherit: [code: true, content: true, type: true]";
    const report = await search(`${inherit}\n${closing}\nexport fun invariant_true() do\ntrue\nend`, { runs: 1 });

    expect(report.findings.length, String(report)).toBe(0);
    expect(report.actions[0].accepted).toBeGreaterThan(0);
  },
);

test("a datetime is reached through years of ticks", async () => {
  const buggy = contractOf(`${daily("log(1)")}\nactions triggered_by: datetime, at: 1_893_456_060 do\nlog(1 / 0)\nend`);
  const report = await untilFound({ buggy, uco: 0 }, { seed: 1, runs: 100 });

  expect(story(report)).toEqual(["Time moves on by 1826d 1m, to 2030-01-01T00:01:00Z"]);
});

test("a refused call is no finding, and an action that never gets through is named", async () => {
  const report = await search(`${action("crash(n)", 'State.set("n", 1 / 0)')}\n${action("go()", 'State.set("n", 1)')}`);

  expect(report.findings).toEqual([]);
  expect(report.actions[0]).toMatchObject({ action: "crash/1", accepted: 0, refusal: "Division by zero" });
  expect(String(report)).toMatch(/warning: crash\/1 of contract never got through in \d+ tries.*Division by zero/);
  expect(String(report)).toContain("There is no invariant");
  expect(report.coverage[0].lines.covered).toBe(report.coverage[0].lines.total);
});

test("a trigger that lacks only its fee is no finding, and one that lacks more is", async () => {
  const paying = (amount) => daily(`Contract.add_uco_transfer(to: "${"00".repeat(34)}", amount: ${amount})`);
  const lacksFee = await search(paying(5), { uco: 5 });

  expect(lacksFee.findings).toEqual([]);
  expect(lacksFee.warnings.join()).toContain("could not pay its fee");
  expect(kinds(await search(paying(5.00000001), { uco: 5 }))).toEqual(["generated_refused"]);
});

test("funds are stranded only by an action that reads what it was sent", async () => {
  const claim = (test) => guarded("claim()", `State.get("owner") == nil && ${test}`, 'State.set("owner", caller())');
  const report = await search(claim("sent() >= 3"), { runs: 20 });

  expect(kinds(report)).toEqual(["funds_stranded"]);
  expect(report.findings[0].steps).toMatchObject([{ kind: "race", calls: [{ uco: 3 }, { uco: 3 }] }]);
  // With a trigger to pay for, the fuzzer often sends UCO unasked.
  expect(kinds(await search(`${claim("true")}\n${daily("log(1)")}`, { runs: 40 }))).toEqual([]);
});

test("a condition's field counts as reading what was sent", async () => {
  const condition = 'as: [uco_transfers: Map.size() > 0, content: State.get("owner") == nil]';
  const report = await search(action("claim()", 'State.set("owner", 1)').replace("as: []", condition), { runs: 30 });

  expect(kinds(report)).toEqual(["funds_stranded"]);
});

test("no request leaves unless asked for, and a trigger that fails for that is no finding", async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(String(++requests)));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  const body = daily(`answer = Http.request("http://127.0.0.1:${server.address().port}/")`, "log(answer.body)");

  const report = await search(body, { runs: 1 });
  expect(requests).toBe(0);
  expect(report.findings).toEqual([]);
  expect(report.warnings.join()).toContain("the network is off");

  await search(body, { runs: 1, node: { httpNetwork: true } });
  expect(requests).toBeGreaterThan(0);
});

test("two bugs are two findings", async () => {
  const report = await search(
    `${guarded("set(n)", "whole?(n)", 'State.set("n", n)')}
${daily('log(1 / (State.get("n", 0) - 7))')}
export fun invariant_small() do\nState.get("n", 0) <= 500\nend`,
    { runs: 30 },
  );

  expect(report.findings.map(({ steps }) => steps.map(({ text }) => text))).toEqual([
    ["account 0 calls set(501)"],
    ["account 0 calls set(7)", "Time moves on by 1d, to 2025-01-02T00:00:00Z"],
  ]);
});

test("invariants that cannot be checked are named", async () => {
  const { warnings } = await search(
    `${action("go()", 'State.set("n", invariant_hidden())')}\nfun invariant_hidden() do\nfalse\nend\nexport fun invariant_of(who) do\nwho == 1\nend`,
    { runs: 1 },
  );

  expect(warnings).toContain("invariant_of of contract was not checked: an invariant takes no arguments.");
  expect(warnings).toContain("invariant_hidden of contract was not checked: it is not exported.");
});
