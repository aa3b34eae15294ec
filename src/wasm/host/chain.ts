import { addressOf } from "../../protocol/address.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { isPublicKey } from "../../protocol/keys.js";
import { Exact } from "../../protocol/print-json.js";
import type { Transaction } from "../../protocol/transaction.js";
import { isList, ValueMap } from "../../protocol/value.js";
import type { Hex } from "../../support/hex.js";
import type { Field } from "../field.js";
import { balanceJson, hexJson, ledgerJson } from "../module-input.js";
import { answerText, found, HostError, type HostFunction } from "./host-function.js";

export const CHAIN_FUNCTIONS: Record<string, HostFunction> = {
  getBalance: (params, { execution }) => balanceJson(execution.host.balance(params.address())),

  getGenesisAddress: (params, { execution }) => hexJson(execution.host.genesisAddress(params.address())),

  getFirstTransactionAddress: (params, { execution }) =>
    hexJson(found(execution.host.firstTransaction(params.address())).address),

  getLastAddress: (params, { execution }) => hexJson(execution.host.lastAddress(params.address())),

  getPreviousAddress: (params) => hexJson(addressOf(publicKey(params, "invalid previous public key"))),

  getGenesisPublicKey(params, { execution }) {
    const key = publicKey(params, "not found");
    return hexJson(execution.host.firstTransaction(addressOf(key))?.previousPublicKey ?? key);
  },

  getTransaction: (params, { execution }) => transactionAnswer(found(execution.host.transaction(params.address()))),

  getLastTransaction: (params, { execution }) =>
    transactionAnswer(found(execution.host.lastTransaction(params.address()))),

  callFunction(params, { execution, tank }) {
    const [address, name] = [params.get("address").address(), params.get("functionName").text()];
    const args = params.get("args").value ?? [];
    if (!isList(args) && !(args instanceof ValueMap)) throw params.get("args").mismatch("a map or a list");
    // Either kind of contract takes an empty list for no arguments.
    const given = args instanceof ValueMap && args.size === 0 ? [] : args;
    try {
      return new Exact(tank.lend(() => execution.host.callFunction(address, name, given)));
    } catch (error) {
      if (!(error instanceof ContractFailure)) throw error;
      if (tank.isEmpty) throw tank.exhausted();
      throw new HostError(`Contract.call_function failed with ${error.message}`);
    }
  },
};

function publicKey(params: Field, complaint: string): Hex {
  const key = params.value instanceof ValueMap ? params.value.get("hex") : params.value;
  if (typeof key !== "string" || !isPublicKey(key)) throw new HostError(complaint);
  return key.toUpperCase();
}

function transactionAnswer(transaction: Transaction): object {
  const { code, content } = transaction.data;
  const ledger = ledgerJson(transaction, ["tokenAddress", "tokenId"]);
  return { data: { code, content: answerText(content), ledger }, type: transaction.type };
}
