#!/usr/bin/env node
// Drives aeSwap's own command-line scripts, unmodified, against a fresh node on 127.0.0.1:4000,
// and compares the pools and balances after each step with the reference node's (tour.expected.txt).
//
//   node test/aeswap/tour.mjs --funder SEED DIR
//
// DIR is the contracts/ folder of archethic-foundation/dex at 1345e824, outside the project, with its packages.
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs, promisify } from "node:util";
import { hex, Network, Session, UCO } from "../conformance/lib/client.mjs";
import { Crypto, Keychain } from "../conformance/lib/sdk.mjs";

const {
  values: options,
  positionals: [folder],
} = parseArgs({
  allowPositionals: true,
  options: {
    funder: { type: "string", default: "01".repeat(32) },
    "settle-ms": { type: "string", default: "100" },
    record: { type: "boolean", default: false },
  },
});
const network = new Network({ endpoint: "http://127.0.0.1:4000", funderSeed: options.funder, quietMs: 0 });
const t = new Session(network, "aeswap");
const expectedFile = new URL("tour.expected.txt", import.meta.url);

const keychain = new Keychain("keychain_dex");
const service = (name) => ({ genesis: hex(keychain.addService(name, `m/650'/${name}`).deriveAddress(name, 0)) });
const chain = (seed) => ({ genesis: hex(Crypto.deriveAddress(seed, 0)), first: hex(Crypto.deriveAddress(seed, 1)) });
const [master, router, protocolFee] = ["Master", "Router", "ProtocolFee"].map(service);
const [user, pool, ucoPool, farm] = ["user", "pool_a", "pool_b", "farm_a"].map(chain);
const named = {
  master,
  router,
  protocolFee,
  user,
  pool,
  ucoPool,
  farm,
  token0: chain("token0"),
  token1: chain("token1"),
};
for (const [name, { genesis, first }] of Object.entries(named)) {
  t.name(genesis, `$${name}#0`);
  if (first) t.name(first, `$${name}#1`);
}

async function dex(command) {
  t.see("dex", command.replaceAll(pool.first, "LP").replace(/ --start_date.*/, ""));
  await promisify(execFile)("node", ["dex.js", ...command.split(" ")], { cwd: folder, timeout: 60_000 }).catch(
    (error) => {
      console.log(`dex ${command}\n${error.stdout}${error.stderr}\n0 passed, 1 failed`);
      process.exit(1);
    },
  );
  await sleep(Number(options["settle-ms"]));
}

async function seeBalance(label, owner) {
  const { uco, token } = await t.balance(owner);
  t.see(label, { uco, token: token.sort((a, b) => a.address.localeCompare(b.address)) });
}

async function trade(command, where) {
  await dex(command);
  t.see("pool", await t.read(where, "get_pool_infos"));
  await seeBalance("user", user);
}

await Promise.all([master, user].map(({ genesis }) => network.fund(genesis, 10_000n * UCO)));
for (const command of ["init_keychain", "deploy_factory", "deploy_router", "create_tokens --number 2"])
  await dex(command);
await trade(
  "deploy_pool --token1 token0 --token2 token1 --token1_amount 100 --token2_amount 230.5 --pool_seed pool_a",
  pool,
);
await trade("add_liquidity --token1 token0 --token1_amount 750 --token2 token1", pool);
await trade("swap --token1 token0 --token1_amount 50 --token2 token1", pool);
await trade("swap --token1 token1 --token1_amount 7.33333333 --token2 token0", pool);
await trade("remove_liquidity --token1 token0 --token2 token1 --lp_token_amount 72", pool);
await trade(
  "deploy_pool --token1 UCO --token2 token0 --token1_amount 1234 --token2_amount 17 --pool_seed pool_b",
  ucoPool,
);
await trade("swap --token1 UCO --token1_amount 99.9 --token2 token0", ucoPool);
await trade("swap --token1 token0 --token1_amount 0.37 --token2 UCO", ucoPool);
t.see("pools", await t.read(router, "get_pool_list"));
await seeBalance("protocol fees", protocolFee);

const start = Math.floor(Date.now() / 1000) + 3 * 3600;
const farmOf = `--lp_token ${pool.first} --reward_token UCO`;
await dex(
  `deploy_farm ${farmOf} --reward_token_amount 2000 --farm_seed farm_a --start_date ${start} --end_date ${start + 40 * 86400}`,
);
await dex(`deposit ${farmOf} --lp_token_amount 20`);
t.see("deposit", await t.read(farm, "get_user_infos", [user.genesis]));
await seeBalance("farm", farm);

if (options.record) writeFileSync(expectedFile, `${t.seen.join("\n")}\n`);
const expected = readFileSync(expectedFile, "utf8").trimEnd().split("\n");
const wrong = expected.map((want, index) => ({ want, got: t.seen[index] })).filter(({ want, got }) => want !== got);
for (const { want, got } of wrong) console.log(`want ${want}\ngot  ${got}`);
process.stdout.write(`${expected.length - wrong.length} passed, ${wrong.length} failed\n`, () =>
  process.exit(wrong.length > 0 ? 1 : 0),
);
