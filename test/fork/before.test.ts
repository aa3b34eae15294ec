import { describe, expect, test } from "vitest";
import { runCommand } from "../support/command.js";
import { action, scratchFolder, source } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";
import { ALL_ROUTES, COUNTER, codesOf, REAL_ROUTES, upstreamNode } from "./setting.js";

describe.each([
  ["a real node", REAL_ROUTES, ["fork-same-second"]],
  ["a devnode", ALL_ROUTES, []],
])("before a transaction of %s", (_, routes, doubts) => {
  test("leaves out all that follows from it, also within its second, and serves offline", async () => {
    const { upstream, proxy, url, person } = await upstreamNode({ routes });
    const [ann, ben] = [await person("ann"), await person("ben")];
    const counter = await ann.deploy(COUNTER);
    const relay = await ann.deploy(
      source(action("go(n)", `Contract.add_recipient(address: 0x${counter}, action: "add", args: [n])`)),
    );
    await upstream.advanceTime(5);
    await ben.call(counter, "add", [1]);
    const before = await ann.call(relay, "go", [2], { uco: 7 });
    await ben.call(counter, "add", [4]);
    const fork = { url, before, cache: scratchFolder() };
    async function look() {
      const node = await localNode({ fork });
      const seen = [
        await node.contract(counter).read("count"),
        await node.balance(relay),
        (await node.chain(ann)).length,
      ];
      return [...seen, await node.now(), new Set(codesOf({ warnings: await node.warnings() }))];
    }
    const expected = [1, 0, 2, await upstream.now(), new Set(doubts)];
    expect(await look()).toEqual(expected);
    proxy.close();
    expect(await look()).toEqual(expected);
  });
});

test("a time beside it, or a transaction that the network lacks, is refused", async () => {
  const { upstream, url } = await upstreamNode();
  const fork = { url, before: upstream.accounts[0].address, cache: scratchFolder() };
  expect((await errorOf(localNode({ fork: { ...fork, time: 1 } }))).message).toContain("not both");
  expect((await errorOf(localNode({ fork }))).message).toContain("it has no such transaction");
});

test("devnode debug --fork steps through a call of the network, and holds its result against the network's", async () => {
  const { upstream, url, person } = await upstreamNode({ routes: REAL_ROUTES, allowFailures: true });
  const [ann, ben] = [await person("ann"), await person("ben")];
  const counter = await ann.deploy(
    [COUNTER, action("sign()", 'State.set("mac", Crypto.hmac("a"))'), action("idle()", "nothing = 0")].join("\n"),
  );
  const call = (...given) => upstream.advanceTime(1).then(() => ann.call(counter, ...given));
  await call("add", [2]);
  const [plain, signing, idle] = [await call("add", [3]), await call("sign"), await call("idle")];
  await upstream.advanceTime(1);
  await upstream.setAutoEmit(false);
  await ann.call(counter, "add", [10]);
  const raced = await ben.call(counter, "add", [100]);
  await upstream.emit({ race: true });
  const debug = async ({ address }, ...flags) => {
    const { stdout, status } = await runCommand(["debug", address, "--fork", url, ...flags]);
    expect(status).toBe(address === signing.address ? 1 : 0);
    return stdout;
  };

  const [same, other, unanswered, late, answer] = await Promise.all([
    debug(plain),
    debug(signing),
    debug(idle),
    debug(raced),
    debug(plain.generated[0], "--json"),
  ]);
  expect(same).toMatch(new RegExp(`count.*5.*gave the network's result.*${plain.generated[0].address}`, "s"));
  expect(other).toMatch(/differs from the network's.*state "mac": ".*" -> ".*fork-secret-differs/s);
  expect(unanswered).toContain("gave the network's result: no transaction");
  expect(late).toMatch(/115.*gave the network's result/s);
  expect(JSON.parse(answer).network).toEqual({ answer: plain.generated[0].address, differences: [], warnings: [] });
});
