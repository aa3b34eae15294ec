import { NODE_VERSION, PROTOCOL_VERSION } from "../../protocol/transaction/transaction.js";
import { packageVersion } from "../../support/package-root.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";
import { balancesOf, MAX_BALANCES_IN_STATUS, statusView } from "../views/status-view.js";
import { forkView, holdingsView, settingsView } from "../views/views.js";

export const statusActions = {
  status: action({
    summary: "The accounts, the chain and the settings.",
    replies: `\`accounts\`; \`devmode_settings\`; \`clock\`; \`jump\`, if one is under way; and in \`chain\`, \`mempool_height\` and the first ${MAX_BALANCES_IN_STATUS} of \`all_balances\`.`,
    parameters: {},
    run: ({ engine }) => statusView(engine),
  }),

  info: action({
    summary: "What this node is and how it was started.",
    replies:
      "Versions, `genesis_hash`, `genesis_time`, `strict`, `fee`, `persistent`, `fork`, `clock`, `pool_size`, `devmode_settings` and its URLs.",
    parameters: {},
    run: ({ engine, urls }) => ({
      name: "archethic-devnode",
      version: packageVersion(),
      node_version: NODE_VERSION,
      protocol_version: PROTOCOL_VERSION,
      genesis_hash: engine.store.blocks.keyBlockAt(0)?.hash as string,
      genesis_time: engine.genesisTime,
      strict: engine.options.strict ?? false,
      fee: engine.feeFor("transfer"),
      persistent: engine.options.file !== undefined,
      fork: forkView(engine),
      clock: engine.clockMode,
      pool_size: engine.pool.size(),
      devmode_settings: settingsView(engine.settings),
      url: urls?.url,
      node_url: urls?.nodeUrl,
      wallet_url: urls?.walletUrl,
    }),
  }),

  accounts: action({
    summary: "The prefunded accounts, with all that they hold.",
    replies:
      "`accounts`, each with `index`, `address`, `seed`, `balance`, `tokens` and `length`, its count of transactions.",
    parameters: {},
    run: ({ engine: { accounts, chains } }) => ({
      accounts: accounts.map(({ address, seed }, index) => ({
        index,
        address,
        seed,
        ...holdingsView(chains, address),
        length: chains.length(address),
      })),
    }),
  }),

  balances: action({
    summary: "The UCO of every address that holds anything, in order of address.",
    replies: "`balances` and `next`.",
    parameters: { limit: p.limit, cursor: p.address("The `next` of the page before.").optional() },
    run({ engine }, { limit, cursor }) {
      const { items, next } = p.pageOf(balancesOf(engine, limit + 1, cursor), limit, ({ address }) => address);
      return { balances: items, next };
    },
  }),

  settle: action({
    summary: "Waits until every change that was asked for so far is done.",
    parameters: {},
    run: ({ engine }) => engine.settled().then(() => ({})),
  }),
};
