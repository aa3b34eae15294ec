// Shows the oracle: one price, a series of prices over time, and the traces of what they set off.
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";
import { checkReceivedFunds } from "../received-funds.js";

const node = await portableNode();
const [bear, bull, exchange] = node.accounts;
const DAY = 86_400;

// A stop-loss and a take-profit. Each deposit has 1 UCO more, for the fee of its run.
const withOrders = node.fixture(async () => {
  const book = await bear.deploy(new URL("price-order.exs", import.meta.url));
  const stopLoss = await bear.call(book, "place", [exchange, "below", 0.02], { uco: 501 });
  await bull.call(book, "place", [exchange, "above", 0.1], { uco: 301 });
  return { book, stopLoss: stopLoss.address };
});

test("waits at no cost, fills at its limit, and fills once", async () => {
  const { book } = await withOrders();

  await expect(() => node.oracle({ usd: 0.020001 })).toChangeBalances([[book, 0]]);
  await expect(() => node.oracle({ usd: 0.02 })).toChangeBalances([
    [exchange, 500],
    [book, -501],
  ]);
  await expect(() => node.oracle({ usd: 0.01 })).toChangeBalances([[book, 0]]);
  await expect(() => node.oracle({ usd: 0.1 })).toChangeBalances([[exchange, 300]]);
});

test("an empty book pays for no transaction", async () => {
  await withOrders();
  const empty = await bear.deploy(new URL("price-order.exs", import.meta.url), { uco: 5 });

  await expect(() => node.oracle({ usd: 0.05 })).toChangeBalances([[empty, 0]]);
});

test("follows a week of prices", async () => {
  const { book } = await withOrders();
  const start = await node.now();
  const prices = [0.05, 0.08, 0.12, 0.11, 0.04, 0.015, 0.03].map((usd) => ({ usd }));
  await node.oracleSeries(prices, { every: "1d" });

  const { firings } = await node.advanceTime("7d");

  // A trace has an entry for each run, with what the run logged.
  const fills = firings.flatMap(({ time, trace }) =>
    trace.entries
      .flatMap((entry) => (entry.kind === "run" ? entry.logs : []))
      .map(({ message }) => `Day ${(time - start) / DAY}: ${message}`),
  );
  expect(fills).toEqual(["Day 3: Filled above 0.1 at 0.12", "Day 6: Filled below 0.02 at 0.015"]);
  expect(await exchange.balance()).toBe(1_000_000 + 300 + 500);
  expect(await book.balance()).toBe(0);
});

test("ignores an oracle transaction that has no dollar price", async () => {
  const { book } = await withOrders();

  await node.oracle({ content: { uco: { eur: 0.5 } } });

  expect(await book.read("orders")).toHaveLength(2);
});

test("only its owner cancels an order, and gets the whole deposit back", async () => {
  const { book, stopLoss } = await withOrders();

  await expect(bull.call(book, "cancel", [stopLoss])).toThrowCode(403);
  await expect(() => bear.call(book, "cancel", [stopLoss])).toChangeBalances([[bear, 501 - 1]]);
  await expect(bear.call(book, "cancel", [stopLoss])).toThrowCode(404);
  expect(await book.read("orders")).toMatchObject([{ owner: bull.address }]);
});

test("refuses an order that could not be filled", async () => {
  const { book } = await withOrders();

  await expect(bear.call(book, "place", [exchange, "near", 0.02], { uco: 5 })).toThrowCode(400, "side");
  await expect(bear.call(book, "place", [exchange, "below", "0.02"], { uco: 5 })).toThrowCode(400, "limit");
  await expect(bear.call(book, "place", [exchange, "below", 0], { uco: 5 })).toThrowCode(400, "limit");
  await expect(bear.call(book, "place", [exchange, "below", 0.02], { uco: 1 })).toThrowCode(402);
  await expect(bear.call(book, "place", ["there", "below", 0.02], { uco: 5 })).toThrowCode(400, "address");
});

test("refunds an order when the book is full", async () => {
  const { book } = await withOrders();
  const [order] = (await book.read("orders")) as object[];
  // Setting the state is quicker than a hundred calls.
  await node.setState(book, { orders: Array(100).fill(order) });

  await expect(() => bull.call(book, "place", [exchange, "above", 1], { uco: 5 })).toChangeBalances([[bull, -1]]);
  expect((await book.details()).content).toContain("Refunded");
});

test("takes the least and the greatest limit, and up to ten million UCO", async () => {
  const { book } = await withOrders();

  await bear.call(book, "place", [exchange, "below", 1e-8], { uco: 5 });
  await checkReceivedFunds(node, bull, { contract: book, action: "place", args: [exchange, "above", 1_000_000] });
});

test("its invariant sees a deposit that is short", async () => {
  const { book } = await withOrders();

  expect(await book.read("invariant_holds_all_deposits")).toBe(true);
  await node.setBalance(book, 501 + 301 - 1);
  expect(await book.read("invariant_holds_all_deposits")).toBe(false);
});
