#!/usr/bin/env node
// Forks the node on which tour.mjs has run, makes the same swaps on both, and compares the digits.
//
//   node test/aeswap/fork.mjs
import assert from "node:assert/strict";
import { connect, createDevNode } from "archethic-devnode";

const url = "http://127.0.0.1:4000";
const upstream = await connect(url);
const fork = await createDevNode({ fork: { url }, strict: true });
// Its clock may stand still, and all that it does in the fork's second counts as before the fork.
await upstream.advanceTime(1);

async function swap(node, poolSeed, amount, token) {
  const [user, pool] = [node.account("user"), node.contract(node.account(poolSeed))];
  const { token1, token2 } = await pool.read("get_pool_infos");
  const paid = [token1, token2].find(({ address }) => (address === "UCO") === (token === "UCO")).address;
  const funds = paid === "UCO" ? { uco: amount } : { tokens: [{ token: paid, amount }] };
  const { warnings } = await user.call(pool, "swap", [0], funds);
  return {
    pool: await pool.read("get_pool_infos"),
    uco: await user.balance(),
    tokens: await user.tokens(),
    warnings: warnings.map(({ code }) => code),
  };
}

for (const trade of [
  ["pool_a", 12.34567891, "token"],
  ["pool_b", 55.5, "UCO"],
]) {
  const there = await swap(upstream, ...trade);
  const here = await swap(fork, ...trade);
  assert.deepEqual(here, there);
  console.log(`${trade[0]} holds ${here.pool.token1.reserve} and ${here.pool.token2.reserve} on both`);
}
await Promise.all([fork.close(), upstream.close()]);
