import type { PrefundedAccount } from "../../engine/keys/accounts.js";
import type { Address } from "../../protocol/address.js";

export interface WalletAccount {
  /** Its place among all prefunded accounts, those without a seed included. */
  readonly index: number;
  readonly name: string;
  /** Its name in the keychain. */
  readonly serviceName: string;
  /** The genesis address. */
  readonly address: Address;
}

/** dApps put it before an account's name to get its service. */
const SERVICE_PREFIX = "archethic-wallet-";

/** The prefunded accounts that the wallet can sign for. */
export function walletAccounts(prefunded: readonly PrefundedAccount[]): WalletAccount[] {
  return prefunded.flatMap(({ address, seed }, index) => {
    const name = `account${index}`;
    return seed === undefined ? [] : [{ index, name, serviceName: SERVICE_PREFIX + name, address }];
  });
}
