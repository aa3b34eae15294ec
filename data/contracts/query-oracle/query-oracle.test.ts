// Shows traces, which say what a call checked, changed and paid, and reading a contract as it once was.
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";
import { checkReceivedFunds } from "../received-funds.js";

const node = await portableNode();
const [operator, asker, stranger] = node.accounts;
const HOUR = 3600;
const DAY = 24 * HOUR;

const withOracle = node.fixture(async () => {
  const market = await operator.deploy(new URL("query-oracle.exs", import.meta.url));
  // Arguments may be given by name.
  await operator.call(market, "register", { fee: 5, ttl: 30 * DAY });
  const ask = (uco: number, ttl = HOUR) => asker.call(market, "query", [operator, { city: "Oslo" }, ttl], { uco });
  return { market, ask };
});

test("holds the fee until the oracle responds", async () => {
  const { market, ask } = await withOracle();
  const query = await ask(8);
  expect(query.generated[0].transfers).toEqual([{ to: asker.address, amount: 8 - 5 }]);
  expect(await market.balance()).toBe(5);

  const { trace } = await operator.call(market, "respond", [query.address, { celsius: -3.5 }]);

  // `console.log(trace)` prints this as a tree.
  const key = `query:${query.address}`;
  expect(trace.entries).toMatchObject([
    { kind: "transaction", source: "sent", chain: operator.address },
    {
      kind: "run",
      checks: [{ condition: "respond/2", passed: true }],
      stateBefore: { [key]: { open: true } },
      stateAfter: { [key]: { open: false, answer: { celsius: -3.5 } } },
    },
    { kind: "transaction", source: "generated", transfers: [{ to: operator.address, amount: 5 }] },
  ]);
  expect(await market.balance()).toBe(0);

  // The contract as its answer to the query left it.
  const earlier = await market.read("get_query", [query.address], { at: query.generated[0] });
  expect(earlier).toMatchObject({ question: { city: "Oslo" }, open: true });
});

test("only the oracle responds, only once, and then there is no refund", async () => {
  const { market, ask } = await withOracle();
  const { address: id } = await ask(5);

  await expect(stranger.call(market, "respond", [id, 20])).toThrowCode(403);
  await operator.call(market, "respond", [id, 4]);
  await expect(operator.call(market, "respond", [id, 5])).toThrowCode(404);
  await node.advanceTime("1h");
  await expect(asker.call(market, "refund", [id])).toThrowCode(404);
});

test("after a time-out the fee goes back to the asker, whoever calls", async () => {
  const { market, ask } = await withOracle();
  const { address: id } = await ask(5);
  await node.advanceTime(HOUR - 1);
  await expect(asker.call(market, "refund", [id])).toThrowCode(425);

  await node.advanceTime(1);

  await expect(operator.call(market, "respond", [id, 4])).toThrowCode(410);
  await expect(() => stranger.call(market, "refund", [id])).toChangeBalances([
    [asker, 5],
    [stranger, -1],
  ]);
  await expect(asker.call(market, "refund", [id])).toThrowCode(404);
});

test("pays back a query that is underpaid, or would outlive the oracle", async () => {
  const { market, ask } = await withOracle();

  await expect(() => ask(4.99)).toChangeBalances([[asker, -1]]);
  expect((await market.details()).content).toContain("Refunded");
  await expect(() => ask(5, 30 * DAY + 1)).toChangeBalances([[asker, -1]]);
  await expect(() => ask(5, 30 * DAY)).toChangeBalances([[asker, -5 - 1]]);
});

test("an oracle lasts as long as it is extended, and may register anew after that", async () => {
  const { market, ask } = await withOracle();
  await expect(operator.call(market, "register", [9, DAY])).toThrowCode(409);
  await operator.call(market, "extend", [10 * DAY]);

  await node.advanceTime(40 * DAY - 1);
  expect(await market.read("get_oracle", [operator])).toMatchObject({ fee: 5 });
  await node.advanceTime(1);

  await expect(() => ask(5)).toChangeBalances([[market, 0]]);
  await expect(operator.call(market, "extend", [DAY])).toThrowCode(404);
  await operator.call(market, "register", [9, DAY]);
  expect(await market.read("get_oracle", [operator])).toMatchObject({ fee: 9 });
});

test("refuses what is malformed", async () => {
  const { market, ask } = await withOracle();
  const { address: id } = await ask(5);

  for (const fee of [0, "5"]) await expect(stranger.call(market, "register", [fee, DAY])).toThrowCode(400, "fee");
  await expect(stranger.call(market, "register", [5, 365 * DAY + 1])).toThrowCode(400, "ttl");
  await expect(operator.call(market, "extend", [0])).toThrowCode(400, "ttl");
  await expect(ask(5, -1)).toThrowCode(400, "ttl");
  await expect(asker.call(market, "query", [operator, "?".repeat(1024), HOUR], { uco: 5 })).toThrowCode(400, "1024");
  await expect(operator.call(market, "respond", [id, "!".repeat(1024)])).toThrowCode(400, "1024");
  await expect(asker.call(market, "query", [operator, "Why?", HOUR])).toThrowCode(402);
});

test("takes what is just within its limits", async () => {
  const { market } = await withOracle();

  await asker.call(market, "register", { fee: 1e-8, ttl: 1 });
  await stranger.call(market, "register", { fee: 1_000_000, ttl: 365 * DAY });
  // With its quotes, the question has 1024 characters.
  await checkReceivedFunds(node, asker, {
    contract: market,
    action: "query",
    args: [operator, "?".repeat(1022), HOUR],
  });
});
