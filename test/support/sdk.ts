import Archethic, { Crypto, Utils } from "@archethicjs/sdk";

export const hex = (bytes) => Utils.uint8ArrayToHex(bytes).toUpperCase();

/** The address of a seed's chain at an index; 0 is its genesis. */
export const addressAt = (seed, index = 0) => hex(Crypto.deriveAddress(seed, index));

/** Sends a signed transaction and resolves to `{ confirmed: true }` or `{ error }`, as the SDK's listeners tell it. */
export function submit(tx) {
  return new Promise((resolve) => {
    tx.on("fullConfirmation", () => resolve({ confirmed: true }))
      .on("error", (context, error) => resolve({ error: { context, ...error } }))
      .send();
    // The SDK never closes the socket that it opens for each transaction.
  }).finally(() => tx.sender.absintheSocket.phoenixSocket.disconnect());
}

/** Drives a node from outside with the official SDK. Seeds are as the SDK takes them. */
export function sdkClient(url) {
  const sdk = new Archethic(url);

  /** Signs a chain's next transaction, a transfer unless `fill` sets another type. */
  async function sign(seed, fill, index) {
    const tx = sdk.transaction.new().setType("transfer");
    await fill(tx);
    return tx
      .build(seed, index ?? (await sdk.transaction.getTransactionIndex(addressAt(seed))))
      .originSign(Utils.originPrivateKey);
  }

  const send = async (seed, fill, index) => submit(await sign(seed, fill, index));

  return {
    sdk,
    sign,
    send,
    /** Deploys on a chain that has funds, with the ownership that lets the node sign for it. */
    async deploy(seed, code) {
      const { encryptedSecret, authorizedKeys } = Crypto.encryptSecret(
        seed,
        await sdk.network.getStorageNoncePublicKey(),
      );
      return send(seed, (tx) => tx.setType("contract").setCode(code).addOwnership(encryptedSecret, authorizedKeys));
    },
    call: (seed, contract, action, args = []) => send(seed, (tx) => tx.addRecipient(contract, action, args)),
    read: (contract, name, args = []) => sdk.network.callFunction(contract, name, args),
  };
}
