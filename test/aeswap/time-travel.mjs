#!/usr/bin/env node
// Goes on from where tour.mjs ends, with what no real node allows, and checks each payment against farm-model.mjs.
//
//   node test/aeswap/time-travel.mjs DIR
//
// DIR is the contracts/ folder of aeSwap, as for tour.mjs. docs/aeswap.md has the steps.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { hex, Network, Session } from "../conformance/lib/client.mjs";
import { Crypto, Utils } from "../conformance/lib/sdk.mjs";
import { DAY, HOUR, LockedFarm, PLANNED_REWARDS, plainFarmReward, UNIT } from "./farm-model.mjs";

const folder = resolve(process.argv[2] ?? assert.fail("Give the path of aeSwap's contracts folder"));
const network = new Network({ endpoint: "http://127.0.0.1:4000", quietMs: 0 });
const t = new Session(network, "aeswap");

const FEE = UNIT;
/** aeSwap's scheduler removes its own code at this time. */
const SCHEDULER_STOP = 1_848_658_200;

function chain(seed) {
  const address = (index) => hex(Crypto.deriveAddress(seed, index));
  return { seed, curve: "ed25519", address, genesis: address(0) };
}

const [user, friend, pool, ucoPool, farm, lockedFarm] = ["user", "friend", "pool_a", "pool_b", "farm_a", "farm_b"].map(
  chain,
);
const lpToken = pool.address(1);
const keychain = await t.sdk.account.getKeychain("access_dex");
const service = (name) => ({ genesis: hex(keychain.deriveAddress(name, 0)) });
const farmOptions = `--lp_token ${lpToken} --reward_token UCO`;

const dex = (command) => promisify(execFile)("node", ["dex.js", ...command.split(" ")], { cwd: folder });
const amountOf = (number) => BigInt(number.text ?? number);
const uco = async (owner) => amountOf((await t.balance(owner)).uco);
const lpTokens = async (owner) =>
  amountOf((await t.balance(owner)).token.find(({ address }) => address === lpToken)?.amount ?? 0);

async function control(route) {
  const reply = await (await fetch(new URL(route, network.endpoint))).json();
  assert.equal(reply.result, "ok", `${route}: ${JSON.stringify(reply)}`);
  return reply;
}

async function send(sender, fill) {
  assert.deepEqual(await t.send(sender, fill), { confirmed: true });
}

function check(label, got, expected) {
  assert.equal(got, expected, `${label}: got ${got}, expected ${expected}`);
  console.log(`ok  ${label}: ${typeof got === "bigint" ? Utils.formatBigInt(got) : got}`);
}

/** The UCO that an owner gains by something that costs one fee. */
async function gainOf(owner, act) {
  const before = await uco(owner);
  await act();
  return (await uco(owner)) - before + FEE;
}

let now = (await control("/clock?mode=manual")).chain.time;

async function advanceTo(time) {
  const reply = await control(`/advance_time?to=${time}`);
  assert.equal(reply.failed, 0, JSON.stringify(reply));
  now = time;
  return reply.fired;
}

async function claimAfterAMonth() {
  const { start_date: since, end_date: end } = (await t.read(farm, "get_farm_infos")).result;
  const held = await uco(farm);
  await advanceTo(since + 30 * DAY);
  const claimed = await gainOf(user, () => dex(`claim ${farmOptions}`));
  check("UCO claimed after 30 of 40 days", claimed, plainFarmReward({ held, since, now, end }));

  await advanceTo(end);
  const tokens = await lpTokens(user);
  check("UCO paid at the farm's end", await gainOf(user, () => dex(`withdraw ${farmOptions}`)), held - claimed);
  check("LP tokens returned", (await lpTokens(user)) - tokens, 20n * UNIT);
  check("UCO left in the farm", await uco(farm), 0n);
}

/** aeSwap's scheduler needs a service that its init_keychain does not make. */
async function addSchedulerService() {
  keychain.addService("Farm-Scheduler", "m/650'/Farm-Scheduler");
  const update = t.sdk.account.newKeychainTransaction(keychain, await t.length(chain(keychain.seed)));
  assert.deepEqual(await network.submit(update.originSign(Utils.originPrivateKey)), { confirmed: true });
}

async function lockForAYear() {
  await addSchedulerService();
  const start = now - (now % HOUR) + HOUR;
  const end = start + 4 * 365 * DAY;
  const funds = { Master: PLANNED_REWARDS + 100n * UNIT, "Farm-Scheduler": 20_000n * UNIT };
  for (const [name, amount] of Object.entries(funds)) {
    await control(`/set_balance?address=${service(name).genesis}&amount=${amount}`);
  }
  const dates = `--start_date ${start} --end_date ${end}`;
  await dex(`deploy_farm ${farmOptions} --reward_token_amount 87500000 ${dates} --farm_type 2 --farm_seed farm_b`);
  const model = new LockedFarm({ start, end, held: await uco(lockedFarm) });
  const call = (action, args) => (tx) => tx.addRecipient(lockedFarm.genesis, action, args);
  const id = String(now);

  await send(user, (tx) =>
    tx.addUCOTransfer(friend.genesis, 10n * UNIT).addTokenTransfer(friend.genesis, 50n * UNIT, lpToken),
  );
  for (const [owner, amount, level] of [
    [user, 100n * UNIT, 5],
    [friend, 50n * UNIT, 3],
  ]) {
    await send(owner, (tx) =>
      call("deposit", [String(level)])(tx.addTokenTransfer(lockedFarm.genesis, amount, lpToken)),
    );
    model.lock(owner, amount, level, now);
  }
  const early = await t.send(user, call("withdraw", [100, id]));
  check("an early withdrawal throws", early.error?.data.data.code, 3002);

  await dex(`deploy_farm_scheduler --contract_farm_lock_address ${lockedFarm.genesis}`);
  const stop = now < SCHEDULER_STOP ? SCHEDULER_STOP : Number.POSITIVE_INFINITY;
  let tick = start + 5 * 60;
  async function wait(until) {
    const began = performance.now();
    const fired = await advanceTo(until);
    console.log(`    ${fired} triggers fired in ${((performance.now() - began) / 1000).toFixed(1)} s`);
    for (; tick <= Math.min(now, stop - 1); tick += HOUR) model.reckon(tick);
    model.reckon(now);
  }

  await wait(start + 365 * DAY);
  const claimed = await gainOf(friend, () => send(friend, call("claim", [id])));
  check("UCO claimed for a lock of 90 days", claimed, model.pay(friend));
  check(
    "UCO paid on relocking after a year",
    await gainOf(user, () => send(user, call("relock", ["2", id]))),
    model.pay(user),
  );
  model.lock(user, 100n * UNIT, 2, now);

  await wait(now + 30 * DAY);
  const tokens = await lpTokens(user);
  const withdrawn = await gainOf(user, () => send(user, call("withdraw", [100, id])));
  check("UCO paid on withdrawing 30 days later", withdrawn, model.pay(user));
  check("LP tokens returned", (await lpTokens(user)) - tokens, 100n * UNIT);
}

async function updatePools() {
  // The checkout stays as it is: the factory's next version is made in memory, with one more function in the pool.
  const { getFactoryCode } = await import(pathToFileURL(join(folder, "commands/utils.js")));
  const anchor = "export fun get_pool_infos()";
  const code = getFactoryCode(keychain).replace(anchor, `export fun edition() do\n  2\nend\n\n${anchor}`);
  const factory = service("Factory");
  await control(`/set_balance?address=${factory.genesis}&amount=${FEE}`);
  const draft = t.sdk.transaction.new().setType("contract").setCode(code);
  const update = keychain
    .buildTransaction(draft, "Factory", await t.length(factory))
    .originSign(Utils.originPrivateKey);
  assert.deepEqual(await network.submit(update), { confirmed: true });

  const holdings = () =>
    Promise.all(
      [pool, ucoPool].map(async (each) => t.spell([await t.read(each, "get_pool_infos"), await t.balance(each)])),
    );
  const before = await holdings();
  await dex("update_pools");
  for (const each of [pool, ucoPool]) check("a pool's edition", (await t.read(each, "edition")).result, 2);
  assert.deepEqual(await holdings(), before);

  const reserves = async () => {
    const { token1, token2 } = (await t.read(pool, "get_pool_infos")).result;
    return [token1, token2].map(({ reserve }) => Utils.parseBigInt(reserve.text));
  };
  const [sold, bought] = await reserves();
  await dex("swap --token1 token0 --token1_amount 10 --token2 token1");
  const afterFee = (10n * UNIT * 997n) / 1000n;
  check("tokens bought from the new code", bought - (await reserves())[1], (afterFee * bought) / (sold + afterFee));
}

await claimAfterAMonth();
await lockForAYear();
await updatePools();
// The SDK leaves sockets behind, so the process would not end by itself.
process.stdout.write("All amounts match\n", () => process.exit(0));
