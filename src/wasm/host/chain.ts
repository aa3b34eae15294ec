import { type Address, addressOf, isAddress } from "../../protocol/address.js";
import { isPublicKey } from "../../protocol/crypto/keys.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { hashOrderWarning, MAX_SORTED_KEYS } from "../../protocol/value/hash-order.js";
import type { Hex } from "../../support/hex.js";
import { hex } from "../fields.js";
import { balanceJson, hexJson, ledgerJson } from "../run/module-input.js";
import { answerText, HostError, type HostFunction, hexOrError } from "./host-function.js";

// The real node looks up any bytes as an address, and finds nothing under malformed ones.

/** Its index fails on bytes that do not even name a curve and a hash. */
const hasPrefix = (digits: string) => digits.length >= 4;
const NOTHING = { uco: 0n, tokens: [] };

export const CHAIN_FUNCTIONS: Record<string, HostFunction> = {
  getBalance(params, { execution: { host, observer } }) {
    const asked = params(hex);
    if (!isAddress(asked)) return balanceJson(NOTHING);
    const genesis = host.genesisAddress(asked);
    if (asked === genesis) {
      const balance = host.balance(asked);
      if (balance.tokens.length > MAX_SORTED_KEYS) observer.warn(hashOrderWarning("The token list of getBalance"));
      return balanceJson(balance);
    }
    observer.warn({
      severity: "warning",
      code: "wasm-balance-not-genesis",
      message: `getBalance finds nothing at ${asked}, as on the real node, because it is not a genesis address`,
      hint: `Ask getGenesisAddress first, which gives ${genesis}.`,
    });
    return balanceJson(NOTHING);
  },

  getGenesisAddress(params, { execution: { host } }) {
    const asked = hexOrError(params, "network issue", hasPrefix);
    return hexJson(isAddress(asked) ? host.genesisAddress(asked) : asked);
  },

  getFirstTransactionAddress: (params, { execution: { host } }) =>
    hexJson(lookUp(params(hex), (address) => host.firstTransaction(address)).address),

  getLastAddress: (params, { execution: { host } }) =>
    hexJson(host.lastAddress(hexOrError(params, "not found", isAddress))),

  getPreviousAddress: (params, { execution: { host } }) =>
    hexJson(host.previousAddress(hexOrError(params, "invalid previous public key", isPublicKey))),

  getGenesisPublicKey(params, { execution: { host } }) {
    const key = params(hex);
    if (key === "") throw new HostError("not found");
    return hexJson((isPublicKey(key) && host.firstTransaction(addressOf(key))?.previousPublicKey) || key);
  },

  getTransaction: (params, { execution: { host } }) =>
    transactionAnswer(lookUp(params(hex.where(hasPrefix, "an address")), (address) => host.transaction(address))),

  getLastTransaction: (params, { execution: { host } }) =>
    transactionAnswer(lookUp(params(hex), (address) => host.lastTransaction(address))),
};

function lookUp(asked: Hex, find: (address: Address) => Transaction | undefined): Transaction {
  const transaction = isAddress(asked) ? find(asked) : undefined;
  if (!transaction) throw new HostError("not found");
  return transaction;
}

function transactionAnswer(transaction: Transaction): object {
  const { code, content } = transaction.data;
  const ledger = ledgerJson(transaction, ["tokenAddress", "tokenId"]);
  return { data: { code: answerText(code), content: answerText(content), ledger }, type: transaction.type };
}
