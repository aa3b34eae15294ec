import type { WalletControls } from "../api/wallet.js";
import { known } from "../inputs/inputs.js";
import { plain } from "../outputs/outputs.js";
import type { Session } from "../transport/session.js";

export function walletControls({ invoke, optionalAddressOf }: Session): WalletControls {
  return {
    async wallet(options) {
      const { account, mode, rejectNext } = known(options, ["account", "mode", "rejectNext"]);
      const { wallet } = await invoke("wallet", { account: optionalAddressOf(account), mode, reject_next: rejectNext });
      return plain(wallet);
    },
    approveRequest: async (id) => plain((await invoke("wallet_approve", { id })).wallet),
    rejectRequest: async (id) => plain((await invoke("wallet_reject", { id })).wallet),
  };
}
