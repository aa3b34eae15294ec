import type { WalletAccount } from "../../../control/wallet/accounts.js";
import { clip } from "../../../engine/trace/explain.js";
import { fromUnits } from "../../../protocol/amount.js";
import { DevnodeError } from "../../../support/errors.js";
import { object, text } from "../../../support/fields/shapes.js";
import { addressAt } from "../keychain.js";
import { currentAccount, type Method, withPayload } from "../method.js";

function identityOf({ name, serviceName, address }: WalletAccount) {
  return { shortName: name, serviceName, genesisAddress: address };
}

const unsubscribe = withPayload(object({ subscriptionId: text }), ({ subscriptions }, { subscriptionId }) => {
  subscriptions.remove(subscriptionId);
  return {};
});

/** The JavaScript SDK sends `name`, the Dart client `serviceName`. */
const accountName = object({ serviceName: text.optional(), name: text.optional() }).map(
  ({ serviceName, name }, reading, found) =>
    serviceName ?? name ?? reading.refuse({ found, expected: 'a "serviceName"' }),
);

export const accountMethods: Record<string, Method> = {
  getEndpoint: ({ nodeUrl }) => ({ endpointUrl: nodeUrl() }),

  getAccounts: ({ wallet }) => ({ accounts: wallet.accounts.map(identityOf) }),

  getCurrentAccount: ({ wallet }) => identityOf(currentAccount(wallet)),

  // The wallet caches nothing, so there is nothing to read again.
  refreshCurrentAccount: () => ({}),

  subscribeAccount: withPayload(accountName, ({ wallet, engine: { store }, keychain, subscriptions }, given) => {
    const name = keychain.find(given) ?? wallet.accounts.find((account) => account.name === given)?.serviceName;
    if (name === undefined) {
      const message = `The wallet has no account or service ${JSON.stringify(clip(given, 140))}. getAccounts lists them.`;
      throw new DevnodeError("unknown_account", message);
    }
    const genesisAddress = addressAt(keychain.chainOf(name), 0);
    return subscriptions.add(() => ({
      name,
      genesisAddress,
      lastAddress: store.transactions.head(genesisAddress)?.address ?? genesisAddress,
      balance: { nativeTokenName: "UCO", nativeTokenValue: fromUnits(store.balances.amount(genesisAddress)) },
    }));
  }),

  subscribeCurrentAccount: ({ wallet, subscriptions }) =>
    subscriptions.add(() => {
      const { current } = wallet.state();
      return { name: current?.name ?? "", genesisAddress: current?.address ?? "" };
    }),

  unsubscribeAccount: unsubscribe,
  unsubscribeCurrentAccount: unsubscribe,
};
