import type { Engine } from "../../engine/engine.js";
import { chainView, settingsView } from "./views.js";

export const MAX_BALANCES_IN_STATUS = 1000;

export function balancesOf({ store }: Engine, limit: number, after?: string) {
  return store.balances.owners(limit, after).map((address) => ({ address, balance: store.outputs.ucoOf(address) }));
}

export function statusView(engine: Engine) {
  return {
    chain: {
      ...chainView(engine),
      mempool_height: engine.pool.size(),
      all_balances: balancesOf(engine, MAX_BALANCES_IN_STATUS),
    },
    accounts: engine.accounts.map(({ address, seed }, index) => ({
      index,
      address,
      seed,
      balance: engine.chains.uco(address),
    })),
    devmode_settings: settingsView(engine.settings),
    clock: engine.clockMode,
    jump: engine.jumpProgress(),
  };
}
