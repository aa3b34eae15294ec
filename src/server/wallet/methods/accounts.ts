import type { WalletAccount } from "../../../control/wallet/accounts.js";
import { addressAt } from "../../../engine/keys/keyring.js";
import { clip } from "../../../engine/trace/explain.js";
import { fromUnits } from "../../../protocol/amount.js";
import { DevnodeError } from "../../../support/errors.js";
import { object, text } from "../../../support/fields/shapes.js";
import { warn } from "../../warn.js";
import { misspelledService, NO_SERVICE_NAME } from "../differences.js";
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
  ({ serviceName, name }, reading, found) => ({
    given: serviceName ?? name ?? reading.refuse({ found, expected: 'a "serviceName"' }),
    isServiceName: serviceName !== undefined,
  }),
);

export const accountMethods: Record<string, Method> = {
  getEndpoint: ({ nodeUrl }) => ({ endpointUrl: nodeUrl() }),

  getAccounts: ({ wallet }) => ({ accounts: wallet.accounts.map(identityOf) }),

  getCurrentAccount: ({ wallet }) => identityOf(currentAccount(wallet)),

  // The wallet caches nothing, so there is nothing to read again.
  refreshCurrentAccount: () => ({}),

  subscribeAccount: withPayload(
    accountName,
    ({ wallet, engine, keychain, subscriptions }, { given, isServiceName }) => {
      const { chains } = engine;
      const name = keychain.find(given) ?? wallet.accounts.find((account) => account.name === given)?.serviceName;
      if (name === undefined) {
        const message = `The wallet has no account or service ${JSON.stringify(clip(given, 140))}. getAccounts lists them.`;
        throw new DevnodeError("unknown_account", message);
      }
      if (!isServiceName) warn(engine, NO_SERVICE_NAME);
      else if (name !== given) warn(engine, misspelledService(given, name));
      const genesisAddress = addressAt(keychain.chainOf(name), 0);
      return subscriptions.add(() => ({
        name,
        genesisAddress,
        lastAddress: chains.head(genesisAddress)?.address ?? genesisAddress,
        balance: { nativeTokenName: "UCO", nativeTokenValue: fromUnits(chains.uco(genesisAddress)) },
      }));
    },
  ),

  subscribeCurrentAccount: ({ wallet, subscriptions }) =>
    subscriptions.add(() => {
      const { current } = wallet.state();
      return { name: current?.name ?? "", genesisAddress: current?.address ?? "" };
    }),

  unsubscribeAccount: unsubscribe,
  unsubscribeCurrentAccount: unsubscribe,
};
