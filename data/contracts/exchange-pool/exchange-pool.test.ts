// Shows exact amounts: they go in as decimal strings, and are checked against a model in bigint.
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";
import { checkReceivedFunds } from "../received-funds.js";

const node = await portableNode();
const [provider, trader] = node.accounts;

const UNIT = 10n ** 8n;
const decimal = (units: bigint) => `${units / UNIT}.${String(units % UNIT).padStart(8, "0")}`;

/** What a constant-product pool gives, less 0.3% of the input. Division of bigints rounds down. */
function output(input: bigint, reserveIn: bigint, reserveOut: bigint) {
  const afterFee = (input * 997n) / 1000n;
  return (afterFee * reserveOut) / (reserveIn + afterFee);
}

const withPool = node.fixture(async () => {
  const gold = await provider.mint({ name: "Gold", symbol: "GLD", supply: 5_000_000 });
  await provider.transfer(trader, 2_000_000, { token: gold });
  const pool = await provider.deploy(new URL("exchange-pool.exs", import.meta.url));
  const funds = (uco: number | string, amount: number | string) => ({ uco, tokens: [{ token: gold, amount }] });
  await provider.call(pool, "add_liquidity", [gold, 0], funds(1000, 4000));
  const sell = (amount: number | string, least = 0) =>
    trader.call(pool, "sell", [gold, least], { tokens: [{ token: gold, amount }] });
  /** The trader must lose nothing but the call's fee, and be told why. */
  async function expectRefund(call: () => Promise<unknown>, reason: string) {
    const held = await trader.balance(gold);
    await expect(call).toChangeBalances([[trader, -1]]);
    expect(await trader.balance(gold)).toBe(held);
    expect((await pool.details()).content).toContain(`Refunded: too few ${reason}`);
  }
  return { gold, pool, funds, sell, expectRefund };
});

test("a purchase moves along the curve", async () => {
  const { gold, pool } = await withPool();

  // 99.7 × 4000 / 1099.7 = 362.644357552…
  const buy = () => trader.call(pool, "buy", [gold, 362], { uco: 100 });
  await expect(buy).toChangeBalances([[trader, "362.64435755"]], { token: gold });
  expect(await pool.read("reserves", [gold])).toEqual({ uco: 1100, tokens: 3637.35564245, shares: 1000 });
});

test("pays back a trade that would give too little", async () => {
  const { gold, pool, funds, sell, expectRefund } = await withPool();
  const add = (least: number, uco: number, tokens: number) => () =>
    trader.call(pool, "add_liquidity", [gold, least], funds(uco, tokens));

  await expectRefund(() => trader.call(pool, "buy", [gold, 363], { uco: 100 }), "tokens");
  await expectRefund(add(11, 10, 40), "shares");
  await expectRefund(() => sell(400, 91), "UCO");
  // These would give nothing at all.
  await expectRefund(add(0, 1e-8, 1e-8), "shares");
  await expectRefund(() => sell(1e-8), "UCO");
});

test("makes a trade that gives exactly the least", async () => {
  const { gold, pool, sell } = await withPool();

  // 398.8 × 1000 / 4398.8 = 90.661089388…
  await expect(() => sell(400, 90.66108938)).toChangeBalances([[trader, "89.66108938"]]);
  await withPool();
  await trader.call(pool, "buy", [gold, 362.64435755], { uco: 100 });
  expect(await pool.balance()).toBe(1100);
});

test("pays back a trade with no pool", async () => {
  const { pool, expectRefund } = await withPool();
  const lead = await trader.mint({ name: "Lead", symbol: "PB", supply: 1 });

  for (const uco of [100, 1e-8]) await expectRefund(() => trader.call(pool, "buy", [lead, 0], { uco }), "tokens");
  await expect(() => trader.call(pool, "remove_liquidity", [lead, 1])).toChangeBalances([[pool, 0]]);
});

test("pays back what would bring a reserve to a million", async () => {
  const { gold, pool, funds, sell, expectRefund } = await withPool();
  const add = (uco: number, tokens: number) => () => trader.call(pool, "add_liquidity", [gold, 0], funds(uco, tokens));
  await node.setBalance(trader, 2_000_000);

  for (const amount of [996_000, "1999999.99999999"]) await expectRefund(() => sell(amount), "UCO");
  await expectRefund(add(249_000, 996_000), "shares");
  await expectRefund(add(1_000_000, 40), "shares");

  await trader.call(pool, "buy", [gold, 0], { uco: 900_000 });
  await expectRefund(() => trader.call(pool, "buy", [gold, 0], { uco: 99_000 }), "tokens");
  await expectRefund(add(100_000, 1), "shares");
});

test("takes liquidity at the pool's price, and returns the excess", async () => {
  const { gold, pool, funds } = await withPool();

  await trader.call(pool, "add_liquidity", [gold, 100], funds(150, 400));

  expect(await pool.read("shares_of", [gold, trader])).toBe(100);
  expect(await trader.balance()).toBe(1_000_000 - 100 - 1);
  expect(await pool.read("reserves", [gold])).toEqual({ uco: 1100, tokens: 4400, shares: 1100 });
});

test("rounds a deposit up and a withdrawal down", async () => {
  const { gold, pool, funds } = await withPool();
  await trader.call(pool, "buy", [gold, 0], { uco: 100 });

  // In units of 10^-8, a share is now worth 1.1 UCO, so three are worth 3.3.
  const add = () => trader.call(pool, "add_liquidity", [gold, 0], funds("0.00000004", 1));
  await expect(add).toChangeBalances([[pool, "0.00000004"]]);
  await expect(() => trader.call(pool, "remove_liquidity", [gold, 3e-8])).toChangeBalances([[pool, "-0.00000003"]]);
});

test("a withdrawal takes its part of both reserves, and burns its shares", async () => {
  const { gold, pool } = await withPool();

  await expect(() => provider.call(pool, "remove_liquidity", [gold, 250])).toChangeBalances([[provider, 250 - 1]]);

  expect(await pool.read("reserves", [gold])).toEqual({ uco: 750, tokens: 3000, shares: 750 });
  expect(await pool.read("shares_of", [gold, provider])).toBe(750);
});

test("a withdrawal leaves out a side that rounds to nothing", async () => {
  const { gold, pool, sell } = await withPool();
  const withdraw = async () => (await provider.call(pool, "remove_liquidity", [gold, 1e-8])).generated[0].transfers;

  await sell(4000);
  expect(await withdraw()).toMatchObject([{ token: gold.address }]);
  await trader.call(pool, "buy", [gold, 0], { uco: 10_000 });
  expect(await withdraw()).toEqual([{ to: provider.address, amount: 1e-7 }]);
});

test("counts only the token that a call names, and up to ten million", async () => {
  const { gold, pool } = await withPool();
  const lead = await trader.mint({ name: "Lead", symbol: "PB", supply: 1 });
  const art = await trader.mint({ name: "Art", symbol: "ART", supply: 1, collection: [{ name: "Dawn" }] });

  await expect(trader.call(pool, "sell", [gold, 0], { tokens: [{ token: lead, amount: 1 }] })).toThrowCode(402);
  await expect(trader.call(pool, "sell", [art, 0], { tokens: [{ token: art, tokenId: 1, amount: 1 }] })).toThrowCode(
    402,
  );
  await checkReceivedFunds(node, trader, { contract: pool, action: "sell", args: [gold, 0] }, gold);
  await checkReceivedFunds(node, trader, { contract: pool, action: "buy", args: [gold, 0] });
});

test("burns only the caller's own shares", async () => {
  const { gold, pool } = await withPool();

  await expect(() => trader.call(pool, "remove_liquidity", [gold, 1_000_000])).toChangeBalances([[pool, 0]]);
  for (const shares of [-1, 0, "all"])
    await expect(provider.call(pool, "remove_liquidity", [gold, shares])).toThrowCode(400);
  await expect(trader.call(pool, "add_liquidity", [gold, 0], { tokens: [{ token: gold, amount: 5 }] })).toThrowCode(
    402,
  );
  await expect(trader.call(pool, "add_liquidity", [gold, 0], { uco: 5 })).toThrowCode(402);
  await expect(trader.call(pool, "buy", [gold, 0])).toThrowCode(402);
  await expect(trader.call(pool, "sell", [gold, 0])).toThrowCode(402);
});

test("agrees with the model to the last unit over 40 large trades, and the provider takes out all of it", async () => {
  const { gold, pool, funds, sell } = await withPool();
  await provider.call(pool, "add_liquidity", [gold, 0], funds(199_000, 796_000));
  let [uco, tokens] = [200_000n * UNIT, 800_000n * UNIT];

  for (let round = 1n; round <= 20n; round++) {
    const paid = round * 123_456_789_011n;
    const bought = output(paid, uco, tokens);
    const buy = () => trader.call(pool, "buy", [gold, 0], { uco: decimal(paid) });
    await expect(buy).toChangeBalances([[trader, decimal(bought)]], { token: gold });
    [uco, tokens] = [uco + paid, tokens - bought];

    const sold = bought - round;
    const earned = output(sold, tokens, uco);
    await expect(() => sell(decimal(sold))).toChangeBalances([[pool, `-${decimal(earned)}`]]);
    [uco, tokens] = [uco - earned, tokens + sold];
  }

  expect(uco).toBeGreaterThan(200_000n * UNIT);
  const leave = () => provider.call(pool, "remove_liquidity", [gold, 200_000]);
  await expect(leave).toChangeBalances([[provider, decimal(tokens)]], { token: gold });
  expect([await pool.balance(), await pool.balance(gold)]).toEqual([0, 0]);
});
