import assert from "node:assert";
import { expect, test } from "vitest";
import { fuzz } from "../../src/index.js";
import { project } from "../apply/project.js";
import { action } from "../support/engine.js";
import { contractOf } from "./planted-bugs.js";
import { daily, guarded, invariant, kinds, search, story, untilFirst } from "./setting.js";

const BUMP = action("bump()", 'State.set("n", State.get("n", 0) + 1)');
const countOf = async (contract) => (await contract.state()).n ?? 0;

test("a transition sees the sender, and the values before and after", async () => {
  const transitions = {
    onlyOwnerBumps: {
      observe: ({ contract }) => countOf(contract),
      holds: (before, after, step, { owner }) => before === after || step.sender === owner.address,
    },
  };
  const withGuard =
    (guard) =>
    async ({ accounts: [owner] }) => ({
      owner,
      contract: await owner.deploy(contractOf(BUMP.replace(", as: []", ` do\n${guard(owner)}\nend`))),
    });
  const options = { transitions, seed: 1, runs: 2, saveIn: false };

  const open = await fuzz({ ...options, setUp: withGuard(() => "true") });
  expect(open.findings).toMatchObject([
    { kind: "transition", name: "onlyOwnerBumps", message: "onlyOwnerBumps does not hold: it went from 0 to 1" },
  ]);
  expect(story(open)).toEqual(["account 1 calls bump()"]);

  const closed = await fuzz({ ...options, setUp: withGuard((owner) => `caller() == "${owner}"`) });
  expect(closed).toMatchObject({ findings: [], invariants: ["onlyOwnerBumps"], warnings: [] });
});

test("a transition sees who sent a hand-written step's transaction", async () => {
  const senders = new Set();
  await search(BUMP, {
    exclude: ["bump"],
    steps: { second: ({ contract }, _, node) => node.accounts[1].call(contract, "bump") },
    transitions: {
      notes: {
        observe: (_, node) => node.accounts[1].address,
        holds: (address, _, step) => !!senders.add(`${step.kind} ${step.sender === address}`),
      },
    },
    runs: 1,
  });

  expect([...senders].filter((each) => each.startsWith("custom"))).toEqual(["custom true"]);
});

test("plain data in the fixture goes back with the chain", async () => {
  const report = await fuzz({
    async setUp({ accounts }) {
      const tally = { count: 0, log: [], byIndex: new Map(), seen: new Set(), named: {} };
      return { contract: await accounts[0].deploy(contractOf(BUMP)), tally };
    },
    exclude: ["bump"],
    steps: {
      async bump({ contract, tally }, draw) {
        await draw.account().call(contract, "bump");
        tally.log.push({ at: ++tally.count });
        tally.byIndex.set(tally.count, true);
        tally.seen.add(tally.count);
        tally.named[`n${tally.count}`] = true;
      },
    },
    invariants: {
      async agrees({ contract, tally: { count, log, byIndex, seen, named } }) {
        const sizes = [count, log.length, byIndex.size, seen.size, Object.keys(named).length];
        assert.deepEqual(sizes, Array(5).fill(await countOf(contract)));
      },
    },
    transitions: {
      logGrows: {
        observe: ({ tally }) => tally.log,
        holds: (before, after, { kind }) => after.length === before.length + Number(kind === "custom"),
      },
    },
    seed: 1,
    runs: 2,
    saveIn: false,
  });

  expect(report, String(report)).toMatchObject({ findings: [], warnings: [] });
  expect(report.actions[0].accepted).toBeGreaterThan(20);
});

test("an invariant is asked again only if a step can have changed its answer", async () => {
  const asked = { idle: 0, busy: 0 };
  const report = await fuzz({
    async setUp(node) {
      const [alice] = node.accounts;
      const payee = node.account("payee");
      const pay = action("pay()", `Contract.add_uco_transfer(to: 0x${payee}, amount: 1)`);
      return {
        payee: payee.address,
        busy: await alice.deploy(contractOf(pay), { uco: 9 }),
        idle: await alice.deploy(contractOf(BUMP)),
      };
    },
    exclude: ["idle"],
    invariants: {
      idle: async ({ idle }) => ++asked.idle > (await countOf(idle)),
      busy: async ({ busy }) => ++asked.busy > (await countOf(busy)),
      unpaid: async ({ payee }, node) => (await node.contract(payee).balance()) < 2,
    },
    seed: 1,
    runs: 1,
    saveIn: false,
  });

  expect(report.findings).toMatchObject([{ name: "unpaid", steps: [{ action: "pay" }, { action: "pay" }] }]);
  expect(asked.idle).toBeLessThan(asked.busy / 4);
});

test("an invariant that reads the time is asked again after a jump that touches nothing", async () => {
  const report = await search(BUMP + invariant("early", "Time.now() < 1_735_689_700"), { runs: 1 });

  expect(report.findings).toMatchObject([{ name: "invariant_early", steps: [{ kind: "jump" }] }]);
});

test("the search goes past a finding that is ignored", async () => {
  const body = BUMP + invariant("none", 'State.get("n", 0) < 1') + invariant("few", 'State.get("n", 0) < 3');
  const report = await search(body, { ignore: ["invariant_none"], runs: 1 });

  expect(report.findings).toMatchObject([{ name: "invariant_few", steps: [{}, {}, {}] }]);
  expect(report.invariants).toEqual(["invariant_few"]);
});

const SPLIT = guarded("split(ways)", "List.in?([0, 1, 2], ways)", 'State.set("each", 60 / ways)');

test("an action that raises after its condition passed is a warning, or with failOn a finding", async () => {
  const text = "split/1 of contract raises at line 6, after its condition passed: Division by zero";
  const warned = await search(SPLIT, { runs: 1 });
  expect(warned.findings).toEqual([]);
  expect(warned.warnings).toContain(`${text} (with the arguments [0])`);

  const failed = await search(SPLIT, { runs: 1, failOn: ["crash"] });
  expect(failed.findings).toMatchObject([{ kind: "crash", name: "split/1", message: text, steps: [{ args: [0] }] }]);

  for (const name of ["split", "split/1", "contract.split"])
    expect(kinds(await search(SPLIT, { runs: 1, failOn: ["crash"], ignore: [name] }))).toEqual([]);
});

test("a throw, and a condition that raises, are no crash", async () => {
  const body = `${action("no()", 'throw code: 1, message: "no"')}\n${guarded("odd()", "1 / 0 > 1", "log(1)")}`;
  const report = await search(body, { runs: 1, failOn: ["crash", "untested"], ignore: ["odd"] });

  expect(report.findings).toMatchObject([{ kind: "untested", name: "no/0", steps: [], test: "" }]);
  expect(String(report)).toMatch(/Finding 1, untested: no\/0 of contract never got through/);
  expect(report.warnings.join()).toContain("odd/0 of contract never got through");
});

test("an action that only another contract calls is tested", async () => {
  const report = await fuzz({
    async setUp(node) {
      const [alice] = node.accounts;
      const inner = await alice.deploy(
        contractOf(
          guarded("note()", `caller() == "${node.account("outer")}"`, 'State.set("n", State.get("n", 0) + 1)'),
        ),
      );
      const relay = action("go()", `Contract.add_recipient(address: 0x${inner}, action: "note", args: [])`);
      return { inner, outer: await alice.deploy(contractOf(relay), { seed: "outer" }) };
    },
    failOn: ["untested"],
    seed: 1,
    runs: 1,
    saveIn: false,
  });

  expect(report.findings).toEqual([]);
  expect(report.actions[0].accepted).toBeGreaterThan(0);
});

test.for([
  ["contract.balance.uco", ["generated_refused"]],
  ["contract.balance.uco - 0.5", ["generated_refused"]],
  ["contract.balance.uco / 2 + 2", []],
])("a trigger that sends %s of its 5 UCO gives %j", async ([amount, found]) => {
  const paying = daily(
    `if contract.balance.uco > 4 do`,
    `Contract.add_uco_transfer(to: "${"00".repeat(34)}", amount: ${amount})`,
    "end",
  );
  const report = await search(paying, { uco: 5, runs: 1, ...untilFirst() });

  expect(kinds(report)).toEqual(found);
  expect(String(report)).toContain(
    found.length > 0 ? "No balance can pay its fee" : "Deploy the contract with more UCO",
  );
  expect(report.warnings.join().includes("more UCO")).toBe(found.length === 0);
});

test("what gives no boolean is warned of, unless it asserts", async () => {
  const { warnings } = await search(BUMP + invariant("margin", '5 - State.get("n", 0)'), {
    invariants: { forgets() {}, counts: () => 0, asserts: () => assert.ok(true) },
    transitions: { lists: { observe: () => 1, holds: () => [] } },
    runs: 1,
  });

  expect(warnings.map((warning) => warning.split(", which is no boolean")[0])).toEqual([
    "invariant_margin of contract gave 5",
    "forgets gave undefined",
    "counts gave 0",
    "lists gave []",
  ]);
});

test("public functions count in the coverage, and one without arguments that raises is warned of", async () => {
  const functions = 'export fun mean() do\n10 / State.get("n", 0)\nend\nexport fun half(n) do\n10 / n\nend';
  const { coverage, warnings } = await search(`${BUMP}\n${functions}`, { runs: 1 });

  expect(coverage[0].linesNotRun).toEqual([]);
  expect(warnings.filter((warning) => warning.includes("raises"))).toEqual([
    "The function mean/0 of contract raises at line 7: Division by zero",
  ]);
});

test.for([
  ["its words", (total) => assert.ok(total <= 500 && total !== 1, total > 500 ? `${total} is too much` : "only dust")],
  [
    "its place",
    (total) => {
      expect(total).toBeLessThanOrEqual(500);
      expect(total).not.toBe(1);
    },
  ],
])("an assertion is told from another of its invariant by %s", async ([, check]) => {
  const report = await search(action("set(n)", 'State.set("n", n)'), {
    exclude: ["set"],
    steps: { set: ({ contract }, draw) => draw.account().call(contract, "set", [draw.integer(1, 1e9)]) },
    invariants: { sane: async ({ contract }) => assert.equal(check(await countOf(contract)), undefined) },
    runs: 1,
  });

  expect(report.findings.map(({ steps }) => steps[0].args[1]).sort()).toEqual([1, 501]);
});

test("the coverage of a contract that is made of several files names each", async () => {
  const { file } = project();
  const report = await fuzz({ setUp: (node) => node.apply(file), seed: 1, runs: 1, saveIn: false });

  expect(String(report)).toMatch(/Coverage of counter in .*counter\.exs: .*\nCoverage of counter in .*update\.exs: /);
});

test("a search is the same whether or not its steps can be remembered", async () => {
  const body = guarded("add(n)", 'n > State.get("n", 0)', 'State.set("n", n)');
  async function searchAsking(ask) {
    let checks = 0;
    const invariants = { asks: async (_, node) => !!(await ask(node)) && ++checks > 0 };
    return {
      report: await search(`${body}\n${daily('State.set("n", 0)')}`, { uco: 100, invariants, runs: 4 }),
      checks,
    };
  }
  const remembering = await searchAsking((node) => node.now());
  // A list of the blocks has their rows written, and the engine holds on to no others.
  const forgetting = await searchAsking((node) => node.blocks());

  expect(remembering.report).toEqual(forgetting.report);
  expect(remembering.checks).toBeLessThan(forgetting.checks);
});
