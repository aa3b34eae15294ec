import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../../support/engine.js";
import { localNode } from "../../testing/nodes.js";
import { COMMON, observe, play, setUp, stepsOf } from "../random-system.js";
import { ALL_ROUTES, proxyTo, REAL_ROUTES, status } from "../setting.js";

const OPTIONS = { strict: true, allowFailures: true };

const outcomeOf = (promise) =>
  promise.then(
    (result) => [result?.status, result?.generated?.length, result?.failures?.map(({ code }) => code)],
    (error) => error.code,
  );

async function networkAfter(history) {
  const network = await localNode(OPTIONS);
  const system = await setUp(network);
  for (const step of history) await outcomeOf(play(network, system, step));
  return { network, system, time: await network.now() };
}

/** With `isWatched` all is read after each step. Otherwise the steps are the first to touch what they need. */
async function* continuation(node, system, steps, isWatched) {
  if (isWatched) yield await observe(node, system);
  await node.advanceTime(1);
  for (const step of steps) {
    yield await outcomeOf(play(node, system, step));
    if (isWatched) yield await observe(node, system);
  }
  yield await observe(node, system);
}

const forkWarnings = async (node) => (await node.warnings()).filter(({ code }) => code.startsWith("fork-"));

/** True if the fork gave all the network's values without a warning. */
async function compare([history, steps, isWatched], routes) {
  const { network, system, time } = await networkAfter(history);
  // The network goes first, so that the fork must leave out what came after its instant.
  const expected = [];
  for await (const values of continuation(network, system, steps, isWatched)) expected.push(values);
  const later = (await network.transactions(network.account("ann"), { limit: 1 })).items.filter(
    (each) => each.time > time,
  );
  const fork = await localNode({
    ...OPTIONS,
    fork: { url: (await proxyTo(network, routes)).url, time, cache: scratchFolder() },
  });
  for (const { address } of later) expect(await fork.balance(address, system.token)).toBe(0);
  const seen = [];
  for await (const values of continuation(fork, system, steps, isWatched)) {
    if ((await forkWarnings(fork)).length > 0) return false;
    expect(values, JSON.stringify({ history, steps, isWatched, at: seen.length })).toEqual(
      expected[seen.push(values) - 1],
    );
  }
  return true;
}

describe.each([
  ["the real node's routes", REAL_ROUTES, [...COMMON, ...COMMON, "give", "stall"]],
  ["all of a devnode's routes, after cheats", ALL_ROUTES, [...COMMON, "give", "setState", "setBalance", "setBalance"]],
])("through %s", (_, routes, kinds) => {
  // The cases of a seed run side by side, since each mostly waits for its network's rate limit.
  test.each([1, 2])("a fork gives each of the network's values or warns (seed %i)", async (seed) => {
    const cases = fc.sample(fc.tuple(stepsOf(kinds, 16), stepsOf(kinds, 10), fc.boolean()), { seed, numRuns: 10 });
    const unwarned = await Promise.all(cases.map((each) => compare(each, routes)));
    // A fork that always warned would pass too.
    expect(unwarned.filter(Boolean).length).toBeGreaterThan(cases.length / 3);
  });
});

test.each([1, 2])(
  "whichever request fails, a step happens wholly or not at all, and then once (seed %i)",
  async (seed) => {
    const [[history, random]] = fc.sample(fc.tuple(stepsOf(COMMON, 12), stepsOf(COMMON, 3)), { seed, numRuns: 1 });
    const steps = [["relay", 0, 2, 3], ["setBalance", 1, 1, 3], ...random, ["jump", 0, 0, 9]];
    const { network, system, time } = await networkAfter(history);

    async function failingAt(failing) {
      const { proxy, url } = await proxyTo(network, REAL_ROUTES);
      let answered = 0;
      // A slow answer would end the engine's slice of work, and a refusal is not tried again.
      proxy.fault = () => {
        if (answered++ !== failing) return undefined;
        return (response) => setTimeout(() => status(403)(response), 30);
      };
      const open = () => localNode({ ...OPTIONS, fork: { url, time, cache: scratchFolder() } });
      const fork = await open().catch(open);
      const own = async () => [
        await fork.now(),
        (await fork.status()).height,
        (await fork.activity({ limit: 1 })).items[0]?.id,
      ];
      for (const step of steps) {
        const before = await own();
        if ((await outcomeOf(play(fork, system, step))) !== "fork_failed") continue;
        expect(await own(), `${step} at request ${failing}`).toEqual(before);
        await play(fork, system, step);
      }
      proxy.fault = undefined;
      return { requests: answered, seen: await observe(fork, system) };
    }

    const { requests, seen } = await failingAt(-1);
    const runs = await Promise.all(Array.from({ length: requests }, (_, failing) => failingAt(failing)));
    expect(requests).toBeGreaterThan(20);
    expect(runs.map((run, failing) => [run.requests > failing, run.seen])).toEqual(runs.map(() => [true, seen]));
  },
);
