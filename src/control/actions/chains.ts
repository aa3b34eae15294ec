import { hasCode } from "../../chain/store/codes.js";
import { toSeconds } from "../../support/time.js";
import { genesisFor } from "../accounts.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";
import { holdingsView, outputView, storedSummary } from "../views/views.js";

const account = p.account("The chain.");

export const chainActions = {
  balance: action({
    summary: "What a chain holds, and how long it is.",
    replies: "The genesis `address`, `balance` (of UCO), `tokens`, `length`, `last_address` and `is_contract`.",
    inPath: "account",
    parameters: { account },
    run({ engine }, { account }) {
      const address = genesisFor(engine, account);
      const last = engine.chains.head(address);
      return {
        address,
        ...holdingsView(engine.chains, address),
        length: last?.position ?? 0,
        last_address: last?.address ?? null,
        is_contract: last !== undefined && hasCode(last.data),
      };
    },
  }),

  balance_history: action({
    summary: "A chain's UCO after its transactions, oldest first, and now.",
    replies: "The genesis `address`, and `points`, each with `time` and `balance`.",
    inPath: "account",
    parameters: {
      account,
      points: p.integer("At how many of its transactions, evenly spread; 200 if absent.", 1, 1000).default(200),
    },
    run({ engine }, { account, points }) {
      const address = genesisFor(engine, account);
      const funded = engine.accounts.find((each) => each.address === address);
      return {
        address,
        points: [
          ...(funded ? [{ time: engine.genesisTime, balance: funded.balance }] : []),
          ...engine.store.transactions
            .ucoHistory(address, points)
            .map(({ timestamp, uco }) => ({ time: toSeconds(timestamp), balance: uco })),
          { time: engine.now(), balance: engine.chains.uco(address) },
        ],
      };
    },
  }),

  tx: action({
    summary: "A chain's transactions, newest first.",
    replies: "The genesis `address`, its `length`, `transactions` and `next`.",
    inPath: "account",
    parameters: { account, ...p.paging },
    run({ engine }, { account, limit, cursor = Number.MAX_SAFE_INTEGER }) {
      const address = genesisFor(engine, account);
      const length = engine.chains.length(address);
      const last = Math.min(length, cursor - 1);
      const first = last - limit + 1;
      const transactions = engine.chains.range(address, first, last).reverse().map(storedSummary);
      return { address, length, transactions, next: first > 1 ? first : null };
    },
  }),

  unspent: action({
    summary: "A chain's unspent outputs, newest first: funds, calls that wait, and state.",
    replies: "The genesis `address`, `outputs` and `next`.",
    inPath: "account",
    parameters: { account, ...p.paging },
    run({ engine }, { account, limit, cursor }) {
      const address = genesisFor(engine, account);
      const found = engine.chains.unspentPage(address, limit + 1, cursor);
      const { items, next } = p.pageOf(found, limit, ({ id }) => id);
      return { address, outputs: items.map(outputView), next };
    },
  }),
};
