// aeSwap's factory, router, a pool and a farm, from their unchanged files. AESWAP is the contracts folder of its checkout.
// biome-ignore-all format: a step reads best on one line
import { resolve } from "node:path";

const file = (name) => resolve(process.env.AESWAP ?? "../dex/contracts", "contracts", `${name}.exs`);
const [START, END] = [1_893_456_000, 1_896_048_000]; // January 2030

// What the factory's own variables fill in, each time that it hands out code.
const hex = (variable) => ({ $code: `0x#{${variable}}` });
const text = (variable) => ({ $code: `"#{${variable}}"` });
const known = { ROUTER_ADDRESS: hex("router_address"), FACTORY_ADDRESS: hex("factory_address") };
const common = { ...known, MASTER_ADDRESS: hex("master_address") };
const dates = { START_DATE: { $code: "#{start_date}" }, END_DATE: { $code: "#{end_date}" } };
const farm = { ...dates, FARM_ADDRESS: hex("farm_genesis_address"), LP_TOKEN_ADDRESS: hex("lp_token"), REWARD_TOKEN: text("reward_token") };
const rewards = Object.fromEntries(["45_000_000", "22_500_000", "11_250_000", "8_750_000"].map(($code, year) => [`REWARDS_YEAR_${year + 1}`, { $code }]));
const tokens = { TOKEN1: text("token1_address"), TOKEN2: text("token2_address"), LP_TOKEN: hex("lp_token_address") };
const handedOut = {
  POOL_CODE: { $file: file("pool"), define: { ...common, ...tokens, POOL_ADDRESS: hex("pool_address"), PROTOCOL_FEE_ADDRESS: hex("protocol_fee_address") } },
  FARM_CODE: { $file: file("farm"), define: { ...common, ...farm } },
  FARM_LOCK_CODE: { $file: file("farm_lock"), define: { ...known, ...farm, ...rewards, SECONDS_IN_DAY: 86400, ROUND_NOW_TO: 3600 } },
};

export default async function ({ deployer, addressOf, contract, token }) {
  const owners = { FACTORY_ADDRESS: addressOf("Factory"), MASTER_ADDRESS: deployer };
  const others = { ROUTER_ADDRESS: addressOf("Router"), PROTOCOL_FEE_ADDRESS: addressOf("ProtocolFee") };
  const factory = await contract("Factory", file("factory"), { define: { ...owners, ...others, ...handedOut } });
  const router = await contract("Router", file("router"), { define: owners, upgrade: (router, code) => deployer.call(router, "update_code", [code]) });
  const [gold, lp] = [await token("Gold", { name: "Gold", symbol: "GLD", supply: 1e6 }), addressOf("Pool", 1)];
  const pool = await contract("Pool", await factory.read("get_pool_code", [gold, "UCO", addressOf("Pool"), lp]), {
    type: "token",
    content: await factory.read("get_lp_token_definition", [gold, "UCO"]),
    upgrade: (pool) => deployer.call(router, "update_pools_code", [[pool]]),
  });
  if (!(await router.read("get_pool_addresses", [gold, "UCO"]))) {
    const calls = [{ contract: pool, action: "add_liquidity", args: [100, 200] }, { contract: router, action: "add_pool", args: [gold, "UCO", lp] }];
    await deployer.send({ transfers: [{ to: pool, amount: 100, token: gold }, { to: pool, amount: 200 }], calls });
  }
  const farmCode = await factory.read("get_farm_code", [lp, START, END, "UCO", addressOf("Farm")]);
  const farm = await contract("Farm", farmCode, { upgrade: () => deployer.call(router, "update_farms_code") });
  if ((await router.read("get_farm_list")).length === 0) {
    const calls = [{ contract: router, action: "add_farm", args: [lp, START, END, "UCO", addressOf("Farm", 1), 1] }];
    await deployer.send({ transfers: [{ to: farm, amount: 300 }], calls });
  }
  return { factory, router, gold, pool, farm };
}
