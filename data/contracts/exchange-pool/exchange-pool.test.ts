// Shows exact amounts: they go in as decimal strings, and are checked against a model in bigint.
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";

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
  return { gold, pool, funds, sell };
});

test("a purchase moves along the curve", async () => {
  const { gold, pool } = await withPool();

  // 99.7 × 4000 / 1099.7 = 362.644357552…
  const buy = () => trader.call(pool, "buy", [gold, 362], { uco: 100 });
  await expect(buy).toChangeBalances([[trader, "362.64435755"]], { token: gold });
  expect(await pool.read("reserves", [gold])).toEqual({ uco: 1100, tokens: 3637.35564245, shares: 1000 });
});

test("pays back a trade that would give too little", async () => {
  const { gold, pool, funds, sell } = await withPool();

  await trader.call(pool, "buy", [gold, 363], { uco: 100 });
  await sell(400, 91);
  await trader.call(pool, "add_liquidity", [gold, 11], funds(10, 40));

  expect((await pool.details()).content).toContain("Refunded");
  expect(await trader.balance()).toBe(1_000_000 - 3);
  expect(await trader.balance(gold)).toBe(2_000_000);
});

test("pays back a trade with no pool, or one that would overfill it", async () => {
  const { gold, pool, sell } = await withPool();
  const lead = await trader.mint({ name: "Lead", symbol: "PB", supply: 1 });

  await expect(() => trader.call(pool, "buy", [lead, 0], { uco: 100 })).toChangeBalances([[trader, -1]]);
  for (const amount of [996_000, "1999999.99999999"]) {
    await expect(() => sell(amount)).toChangeBalances([[trader, 0]], { token: gold });
  }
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

test("burns only the caller's own shares", async () => {
  const { gold, pool } = await withPool();

  await expect(() => trader.call(pool, "remove_liquidity", [gold, 500])).toChangeBalances([[pool, 0]]);
  await expect(provider.call(pool, "remove_liquidity", [gold, -1])).toThrowCode(400);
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
