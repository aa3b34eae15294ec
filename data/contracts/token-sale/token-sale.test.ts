// Shows tokens, fixtures and the balance matcher. A change of balance includes the sender's fee of 1 UCO.
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";
import { checkReceivedFunds } from "../received-funds.js";

const node = await portableNode();
const [seller, buyer] = node.accounts;

// This runs once. Each later load reverts the chain to how it left it.
const withSale = node.fixture(async () => {
  const gold = await seller.mint({ name: "Gold", symbol: "GLD", supply: 1000 });
  const shop = await seller.deploy(new URL("token-sale.exs", import.meta.url));
  const opened = await seller.call(shop, "open", [gold, 2.5], { tokens: [{ token: gold, amount: 100 }] });
  return { gold, shop, id: opened.address };
});

test("sells at the price, and pays the seller at once", async () => {
  const { gold, shop, id } = await withSale();

  await expect(() => buyer.call(shop, "buy", [id], { uco: 10 })).toChangeBalances([
    [buyer, -10 - 1],
    [seller, 10],
    [shop, 0],
  ]);
  expect(await buyer.balance(gold)).toBe(10 / 2.5);
  expect(await shop.read("get_sale", [id])).toMatchObject({ stock: 96 });
});

test("gives change when the stock runs out, and everything back after that", async () => {
  const { gold, shop, id } = await withSale();
  const buy = () => buyer.call(shop, "buy", [id], { uco: 300 });

  await expect(buy).toChangeBalances([
    [buyer, -100 * 2.5 - 1],
    [seller, 100 * 2.5],
  ]);
  await expect(buy).toChangeBalances([[buyer, -1]]);
  expect(await buyer.balance(gold)).toBe(100);
  expect(await shop.read("get_sale", [id])).toBeNull();
});

test("rounds the tokens down and their cost up", async () => {
  const { gold, shop, id } = await withSale();

  // In units of 10^-8: 9 buy 3.6, so 3, which cost 7.5, so 8.
  await expect(() => buyer.call(shop, "buy", [id], { uco: "0.00000009" })).toChangeBalances([
    [buyer, "-1.00000008"],
    [seller, "0.00000008"],
  ]);
  expect(await buyer.balance(gold)).toBe(3e-8);
});

test("counts what is sent to any address of its chain, and nothing that is sent elsewhere", async () => {
  const { gold, shop, id } = await withSale();
  const { lastAddress } = await shop.details();

  await buyer.send({
    transfers: [
      { to: shop, amount: 5 },
      { to: lastAddress, amount: 20 },
      { to: seller, amount: 50 },
    ],
    calls: [{ contract: shop, action: "buy", args: [id] }],
  });
  expect(await buyer.balance(gold)).toBe((5 + 20) / 2.5);
  await expect(buyer.call(shop, "buy", [id])).toThrowCode(402);
});

test("only the seller takes back what is unsold, and only once", async () => {
  const { gold, shop, id } = await withSale();
  await buyer.call(shop, "buy", [id], { uco: 25 });

  await expect(buyer.call(shop, "close", [id])).toThrowCode(403);
  await expect(() => seller.call(shop, "close", [id])).toChangeBalances([[seller, 90]], { token: gold });
  await expect(seller.call(shop, "close", [id])).toThrowCode(404);
});

test("a sale needs a price, and the very token that it names", async () => {
  const { gold, shop } = await withSale();
  const fake = await buyer.mint({ name: "Gold", symbol: "GLD", supply: 100 });
  const tokens = [{ token: fake, amount: 100 }];

  await expect(buyer.call(shop, "open", [gold, 1], { tokens })).toThrowCode(402);
  for (const price of [0, -1, "2", null]) {
    await expect(buyer.call(shop, "open", [fake, price], { tokens })).toThrowCode(400);
  }
  for (const price of [1e-8, 1_000_000]) {
    await buyer.call(shop, "open", [fake, price], { tokens: [{ token: fake, amount: 1 }] });
  }
});

test("takes up to ten million UCO or tokens, and no item of a collection", async () => {
  const { gold, shop, id } = await withSale();
  const art = await seller.mint({ name: "Art", symbol: "ART", supply: 1, collection: [{ name: "Dawn" }] });

  await expect(seller.call(shop, "open", [art, 1], { tokens: [{ token: art, tokenId: 1, amount: 1 }] })).toThrowCode(
    402,
  );
  await checkReceivedFunds(node, seller, { contract: shop, action: "open", args: [gold, 1] }, gold);
  await checkReceivedFunds(node, buyer, { contract: shop, action: "buy", args: [id] });
});
