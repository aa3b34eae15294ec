import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fuzz } from "../../src/index.js";
import { upstreamNode } from "../fork/setting.js";
import { action, scratchFolder } from "../support/engine.js";
import { contractOf, deploying, PLANTED_BUGS } from "./planted-bugs.js";
import { invariant, story } from "./setting.js";

const COUNTER = contractOf(`${action("add(n)", 'State.set("count", State.get("count", 0) + n)')}
export fun count() do\nState.get("count", 0)\nend`);
const SELF_TRANSFER = PLANTED_BUGS.find(({ name }) => name === "self-transfer");

test("an invariant of a test sees several contracts", async () => {
  const relay = (counter) =>
    contractOf(
      action(
        "forward(n)",
        'State.set("sent", State.get("sent", 0) + n)',
        `if n != 31_337 do\nContract.add_recipient(address: "${counter}", action: "add", args: [n])\nend`,
      ).replace(", as: []", " do\nwhole?(n)\nend"),
    );
  const report = await fuzz({
    async setUp({ accounts: [alice] }) {
      const counter = await alice.deploy(COUNTER);
      return { counter, relay: await alice.deploy(relay(counter)) };
    },
    invariants: {
      agree: async ({ counter, relay }) => (await counter.read("count")) === ((await relay.state()).sent ?? 0),
    },
    exclude: ["counter"],
    seed: 1,
    runs: 10,
    saveIn: false,
  });

  expect(story(report)).toEqual(["account 0 calls relay.forward(31337)"]);
  expect(report.findings[0].test).toContain("assert.notEqual(await invariants.agree(fixture, node), false);");
  expect(report.actions.map(({ action }) => action)).toEqual(["forward/1"]);
});

test("hand-written steps draw values that shrink, and their assertions are findings", async () => {
  const report = await fuzz({
    ...deploying(COUNTER),
    steps: {
      async addDozens({ contract }, draw) {
        await draw.account().call(contract, "add", [12 * draw.integer(1, 50)]);
        expect(await contract.read("count")).toBeLessThan(400);
      },
      refused: ({ contract }, draw) => draw.account().call(contract, "add", [draw.pick(["a", "b"])]),
    },
    exclude: ["add"],
    seed: 1,
    runs: 5,
  });

  expect(report.findings).toMatchObject([{ kind: "invariant", name: "addDozens", steps: [{ args: [0, 34] }] }]);
  expect(report.actions[1]).toMatchObject({ action: "refused", accepted: 0 });
});

test("a contract of a forked network is fuzzed from the state that it has there", async () => {
  const { upstream, url, person } = await upstreamNode();
  const ann = await person("ann");
  const live = await ann.deploy(COUNTER);
  await ann.call(live, "add", [1_000_000]);
  const time = await upstream.now();
  await upstream.advanceTime(1);
  const report = await fuzz({
    node: { fork: { url, time, cache: scratchFolder() } },
    setUp: (node) => ({ counter: node.contract(live.address) }),
    invariants: { small: async ({ counter }) => (await counter.read("count")) < 1_000_007 },
    seed: 1,
    runs: 2,
    saveIn: false,
  });

  expect(story(report)).toEqual(["account 0 calls add(7)"]);
  expect(await live.read("count")).toBe(1_000_000);
});

test("any address may be a sender", async () => {
  const owner = `0000${"AB".repeat(32)}`;
  const source =
    contractOf(`${action("stop()", 'State.set("stopped", true)').replace(", as: []", ` do\ncaller() == "${owner}"\nend`)}
export fun invariant_runs() do\n!State.get("stopped", false)\nend`);
  async function setUp(node) {
    await node.setBalance(owner, 100);
    return node.accounts[0].deploy(source);
  }
  const options = { setUp, seed: 1, runs: 3, saveIn: false };

  expect((await fuzz(options)).actions[0].accepted).toBe(0);
  expect((await fuzz({ ...options, senders: [owner] })).findings[0].steps).toMatchObject([{ from: owner }]);
});

test("a failure is saved, tried first, and says when it no longer fails or fits", async () => {
  const saveIn = scratchFolder();
  const search = (source, runs) => fuzz({ ...deploying(source), saveIn, seed: 1, runs });
  const found = await search(SELF_TRANSFER.buggy, 20);

  const again = await search(SELF_TRANSFER.buggy, 0);
  expect(again.findings).toEqual(found.findings);
  expect(again.saved).toMatchObject([{ outcome: "fails" }]);

  expect(await search(SELF_TRANSFER.mended, 0)).toMatchObject({ findings: [], saved: [{ outcome: "passes" }] });

  const renamed = await search(SELF_TRANSFER.buggy.replaceAll("transfer(to", "give(to"), 0);
  expect(String(renamed)).toContain("no longer fits the contract: contract has no action transfer/2 to call");

  writeFileSync(again.saved[0].file, '{"steps": [{"kind": "jump", "seconds": -1}]}');
  expect((await search(SELF_TRANSFER.buggy, 0)).saved[0].reason).toContain("steps[0]");
  expect(readdirSync(join(saveIn, readdirSync(saveIn)[0]))).toHaveLength(1);
});

test("a failure that the first release saved is found and replayed", async () => {
  const source = contractOf(
    action("go(n)", 'State.set("at", Time.now())') + invariant("low", 'State.get("at", Time.now()) == Time.now()'),
  );
  const setUp = ({ accounts }) => accounts[0].deploy(source, { file: "c.exs" });
  const report = await fuzz({ setUp, saveIn: "test/fuzz/saved", runs: 0 });

  expect(report.saved).toMatchObject([{ outcome: "fails" }]);
  expect(story(report)).toEqual(["account 0 calls go(5)", "Time moves on by 1m, to 2025-01-01T00:01:00Z"]);
});

test("a folder that cannot be written loses no finding", async () => {
  const saveIn = join(scratchFolder(), "file");
  writeFileSync(saveIn, "");
  const report = await fuzz({ ...deploying(SELF_TRANSFER.buggy), saveIn, seed: 1, runs: 20 });

  expect(report.findings).toHaveLength(1);
  expect(report.warnings.join()).toContain("could not be saved");
});

test("a signal ends the search with the report so far", async () => {
  const controller = new AbortController();
  const onProgress = ({ runs }) => runs === 2 && controller.abort();
  const report = await fuzz({ ...deploying(COUNTER), signal: controller.signal, onProgress });

  expect(report).toMatchObject({ stoppedBy: "signal", runs: 2 });
  expect(report.actions[0].accepted).toBeGreaterThan(0);
});

test.for([
  [{ setup: 1 }, 'Unknown option "setup". Did you mean "setUp"?'],
  [{ setUp: undefined }, "Expected setUp to be a function"],
  [{ setUp: () => ({}) }, "the set-up deployed no contract"],
  [{ invariants: { solvent: true } }, "Expected invariants to be an object of functions"],
  [{ runs: 1.5 }, "Expected runs to be a whole number"],
  [{ timeLimit: "soon" }, 'The duration "soon"'],
  [{ exclude: ["ad"] }, 'There is no action or contract "ad" to exclude'],
  [{ ignore: ["ad"] }, 'There is no invariant, transition, action or step "ad" to ignore. Did you mean "add"?'],
  [{ ignore: "add" }, "Expected a list of names to ignore"],
  [{ failOn: ["crashes"] }, 'Expected to fail on "crash" or "untested"'],
  [{ transitions: { rises: () => true } }, "Expected the transition rises to have the functions observe and holds"],
  [{ node: { clock: "running" } }, 'Unknown option "clock"'],
])("refuses %o", async ([options, message]) => {
  await expect(fuzz({ ...deploying(COUNTER), ...options })).rejects.toThrow(message);
});
