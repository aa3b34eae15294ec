import { action } from "../action.js";
import * as p from "../inputs/parameters.js";
import { WALLET_MODES, type WalletState } from "../wallet/dev-wallet.js";

const replies = "`wallet`: its `current` account, `accounts`, `mode`, `reject_next` and `pending` requests.";
const id = p.integer("The id of a request in `pending`.");

export function walletView({ current, accounts, mode, rejectNext, pending }: WalletState) {
  const listed = accounts.map(({ index, name, address }) => ({ index, name, address }));
  return {
    current: listed.find(({ index }) => index === current?.index) ?? null,
    accounts: listed,
    mode,
    reject_next: rejectNext,
    pending,
  };
}

export const walletActions = {
  wallet: action({
    summary: "Steers the dev wallet, or only reads its state.",
    replies,
    parameters: {
      account: p.account("The account that dApps see.").optional(),
      mode: p
        .choice("`hold` keeps requests for approval; `approve` lets them through, held ones too.", WALLET_MODES)
        .optional(),
      reject_next: p.flag("Rejects the next request that needs approval.").optional(),
    },
    async run({ engine, wallet }, { account, mode, reject_next }) {
      if (account !== undefined) wallet.selectAccount(account);
      if (reject_next !== undefined) wallet.rejectNext(reject_next);
      if (mode) {
        wallet.setMode(mode);
        await engine.settled();
      }
      return { wallet: walletView(wallet.state()) };
    },
  }),

  wallet_approve: action({
    summary: "Approves a request that the wallet holds.",
    replies,
    parameters: { id },
    async run({ engine, wallet }, { id }) {
      wallet.approve(id);
      await engine.settled();
      return { wallet: walletView(wallet.state()) };
    },
  }),

  wallet_reject: action({
    summary: "Rejects a request that the wallet holds.",
    replies,
    parameters: { id },
    run({ wallet }, { id }) {
      wallet.reject(id);
      return { wallet: walletView(wallet.state()) };
    },
  }),
};
