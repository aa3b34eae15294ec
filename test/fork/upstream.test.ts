import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";
import { COUNTER, graphql, status, upstreamNode } from "./setting.js";

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).flatMap((entry) =>
    entry.isFile() ? join(entry.parentPath, entry.name) : [],
  );
const editing = (field, value) => (_, answer) => {
  const reply = JSON.parse(answer);
  return reply.data && field in reply.data && JSON.stringify({ ...reply, data: { ...reply.data, [field]: value } });
};

test("a second run with the cache needs no network, and a damaged file is fetched again", async () => {
  const { upstream, proxy, url, person } = await upstreamNode();
  const counter = await (await person("ann")).deploy(COUNTER);
  const fork = { url, time: await upstream.now(), cache: scratchFolder() };
  async function run() {
    const node = await localNode({ fork });
    await node.accounts[1].call(counter, "add", [1]);
    await node.accounts[1].deploy(COUNTER);
    return node.contract(counter).read("count");
  }
  expect(await run()).toBe(1);
  proxy.requests.length = 0;
  expect([await run(), proxy.requests]).toEqual([1, []]);
  const file = filesIn(fork.cache).find((each) => each.includes(`chain-${counter}`));
  const whole = readFileSync(file, "utf8");
  for (const damaged of ["<<<<<<< HEAD", Buffer.from(whole.replace("@version", "# é\\n@version"), "latin1")]) {
    writeFileSync(file, damaged);
    expect([await run(), readFileSync(file, "utf8")]).toEqual([1, whole]);
  }
  proxy.close();
  expect(await run()).toBe(1);
});

test("an answer that may be a failed lookup is asked for again, and serves only when the network is out of reach", async () => {
  const { upstream, proxy, url, person } = await upstreamNode();
  const [ann, nobody] = [await person("ann"), upstream.account("nobody")];
  const fork = { url, time: await upstream.now(), cache: scratchFolder() };
  const balances = async () => {
    const node = await localNode({ fork });
    return [await node.balance(ann), await node.balance(nobody)];
  };
  proxy.fault = (query) => query.includes("inputs:") && '{"data":{"inputs":[],"today":[],"next":[]}}';
  expect(await balances()).toEqual([0, 0]);
  proxy.fault = undefined;
  expect(await balances()).toEqual([100, 0]);
  proxy.close();
  expect(await balances()).toEqual([100, 0]);
});

test("a lookup that failed in silence is seen through", async () => {
  const { proxy, fork, person } = await upstreamNode();
  const ann = await person("ann");
  const { address } = await ann.transfer(1, 1);
  const node = await fork();
  let lies = 2;
  proxy.fault = (query, answer) =>
    editing("genesisAddress", /"(\w+)"/.exec(query)?.[1])(query, answer) ||
    (query.includes("inputs:") && lies-- > 0 && editing("inputs", [])(query, answer));
  expect(await node.chain(address)).toMatchObject({ address: ann.address, balance: 98, length: 1 });
});

test("429s, resets and server errors are tried again", async () => {
  const { proxy, fork, person } = await upstreamNode();
  const ann = await person("ann");
  const node = await fork();
  const faults = [status(429), (response) => response.destroy(), status(503), undefined, () => {}];
  proxy.fault = () => faults.shift();
  expect([await node.balance(ann), faults]).toEqual([100, []]);
});

test("it keeps within the real node's rate", async () => {
  const { upstream, proxy, fork } = await upstreamNode();
  const node = await fork();
  const times = [];
  proxy.fault = () => void times.push(performance.now());
  await Promise.all(Array.from({ length: 15 }, (_, index) => node.balance(upstream.account(`nobody ${index}`))));
  expect(times).toHaveLength(30);
  expect(Math.min(...times.slice(20).map((time, index) => time - times[index]))).toBeGreaterThan(900);
});

test.each([
  ["is not JSON", () => "<html>", "not that of a GraphQL server"],
  ["has a wrong field", editing("inputs", [{ type: "UCO", amount: -1 }]), 'makes no sense at "inputs[0]'],
  ["is too large", () => " ".repeat(33 * 1024 * 1024), "is over 33554432 bytes"],
  ["is a refusal", () => status(403), "HTTP 403"],
])(
  "when an answer %s, the request fails with the cause, nothing changes, and the node goes on",
  async (_, fault, cause) => {
    const { proxy, fork, person } = await upstreamNode();
    const ann = await person("ann");
    const counter = await ann.deploy(COUNTER);
    const relay = await ann.deploy(
      COUNTER.replace("+ n)", `+ n)\nContract.add_recipient(address: 0x${counter}, action: "add", args: [n])`),
    );
    const node = await fork();
    const [alice] = node.accounts;
    await Promise.all([alice.tokens(), node.chain(relay)]);
    const before = await node.status();
    proxy.fault = fault;
    const error = await errorOf(alice.call(relay, "add", [1]));
    expect([error.code, error.message]).toEqual(["fork_failed", expect.stringContaining(cause)]);
    expect([await node.status(), await alice.balance(), await node.contract(relay).state()]).toEqual([before, 1e6, {}]);
    proxy.fault = undefined;
    await alice.call(relay, "add", [1]);
    expect(await node.contract(counter).read("count")).toBe(1);
  },
);

test("credentials go upstream and nowhere else", async () => {
  const { upstream, proxy, url: origin, person } = await upstreamNode();
  const [ann, ben] = [await person("ann"), await person("ben")];
  const url = `${origin.replace("//", "//me:s3cret%21@")}/s3cret-path?key=s3cret-key`;
  const [cache, dump] = [scratchFolder(), `${scratchFolder()}/dump`];
  const node = await localNode({ fork: { url, cache, time: await upstream.now() } });
  expect(await node.balance(ann)).toBe(100);
  expect(proxy.requests.at(-1)).toMatchObject({
    url: "/s3cret-path/api?key=s3cret-key",
    headers: { authorization: `Basic ${btoa("me:s3cret!")}` },
  });
  proxy.fault = () => JSON.stringify({ errors: [{ message: `bad ${url}` }] });
  await node.dump(dump);
  const said = [await graphql(node, `balance(address: "${ben}") { uco }`), JSON.stringify(await node.info())];
  const stored = [...filesIn(cache), dump].flatMap((file) => [file, readFileSync(file, "latin1")]);
  expect(said[0]).toContain(`Cannot read the address ${ben} from the forked network at ${origin}`);
  expect([...said, ...stored].filter((text) => text.includes("s3cret"))).toEqual([]);
  expect((await errorOf((await localNode({ from: dump })).balance(ben))).message).toContain("give it again");
  expect((await errorOf(localNode({ fork: { url: "me:s3cret@host" } }))).message).not.toContain("s3cret");
});

test("a time that the network has not reached is refused", async () => {
  const { url } = await upstreamNode();
  expect((await errorOf(localNode({ fork: { url, time: "2031-01-01" } }))).message).toContain("is only 2030-01-01");
});

test("what a running network does just after the fork is not in it", async () => {
  const { url, person } = await upstreamNode({ clock: "running" });
  const ann = await person("ann");
  const node = await localNode({ fork: { url } });
  await ann.transfer(1, 9);
  expect(await node.balance(ann)).toBe(100);
});
