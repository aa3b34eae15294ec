import { addressOf, isAddress } from "../../protocol/address.js";
import { isPublicKey } from "../../protocol/crypto/keys.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { Shape } from "../../support/fields/shape.js";
import type { Hex } from "../../support/hex.js";
import { address, unwrapHex } from "../fields.js";
import { balanceJson, hexJson, ledgerJson } from "../run/module-input.js";
import { answerText, found, HostError, type HostFunction, type Params } from "./host-function.js";

export const CHAIN_FUNCTIONS: Record<string, HostFunction> = {
  getBalance(params, { execution: { host, observer } }) {
    const asked = params(address);
    const genesis = host.genesisAddress(asked);
    if (asked === genesis) return balanceJson(host.balance(asked));
    observer.warn({
      severity: "warning",
      code: "wasm-balance-not-genesis",
      message: `getBalance finds nothing at ${asked}, as on the real node, because it is not a genesis address`,
      hint: `Ask getGenesisAddress first, which gives ${genesis}.`,
    });
    return balanceJson({ uco: 0n, tokens: [] });
  },

  getGenesisAddress: (params, { execution }) => hexJson(execution.host.genesisAddress(params(address))),

  getFirstTransactionAddress: (params, { execution }) =>
    hexJson(found(execution.host.firstTransaction(params(address))).address),

  getLastAddress: (params, { execution }) =>
    hexJson(execution.host.lastAddress(hexThat(isAddress, params, "not found"))),

  getPreviousAddress: (params) => hexJson(addressOf(hexThat(isPublicKey, params, "invalid previous public key"))),

  getGenesisPublicKey(params, { execution }) {
    const key = hexThat(isPublicKey, params, "not found");
    return hexJson(execution.host.firstTransaction(addressOf(key))?.previousPublicKey ?? key);
  },

  getTransaction: (params, { execution }) => transactionAnswer(found(execution.host.transaction(params(address)))),

  getLastTransaction: (params, { execution }) =>
    transactionAnswer(found(execution.host.lastTransaction(params(address)))),
};

/** For the methods that answer a malformed key or address with an error. */
function hexThat(isValid: (hex: string) => boolean, params: Params, complaint: string): Hex {
  const hex = params(new Shape(unwrapHex));
  if (typeof hex !== "string" || !isValid(hex)) throw new HostError(complaint);
  return hex.toUpperCase();
}

function transactionAnswer(transaction: Transaction): object {
  const { code, content } = transaction.data;
  const ledger = ledgerJson(transaction, ["tokenAddress", "tokenId"]);
  return { data: { code: answerText(code), content: answerText(content), ledger }, type: transaction.type };
}
