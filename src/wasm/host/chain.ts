import { addressOf } from "../../protocol/address.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { isPublicKey } from "../../protocol/keys.js";
import { Exact } from "../../protocol/print-json.js";
import type { Transaction } from "../../protocol/transaction.js";
import { callArguments, countOf } from "../../protocol/transaction-fields.js";
import { Shape } from "../../support/fields/shape.js";
import { object, text } from "../../support/fields/shapes.js";
import type { Hex } from "../../support/hex.js";
import { address, unwrapHex } from "../fields.js";
import { balanceJson, hexJson, ledgerJson } from "../module-input.js";
import { answerText, found, HostError, type HostFunction, type Params } from "./host-function.js";

const functionCall = object({ address, functionName: text, args: callArguments.default([]) });

export const CHAIN_FUNCTIONS: Record<string, HostFunction> = {
  getBalance: (params, { execution }) => balanceJson(execution.host.balance(params(address))),

  getGenesisAddress: (params, { execution }) => hexJson(execution.host.genesisAddress(params(address))),

  getFirstTransactionAddress: (params, { execution }) =>
    hexJson(found(execution.host.firstTransaction(params(address))).address),

  getLastAddress: (params, { execution }) => hexJson(execution.host.lastAddress(params(address))),

  getPreviousAddress: (params) => hexJson(addressOf(publicKey(params, "invalid previous public key"))),

  getGenesisPublicKey(params, { execution }) {
    const key = publicKey(params, "not found");
    return hexJson(execution.host.firstTransaction(addressOf(key))?.previousPublicKey ?? key);
  },

  getTransaction: (params, { execution }) => transactionAnswer(found(execution.host.transaction(params(address)))),

  getLastTransaction: (params, { execution }) =>
    transactionAnswer(found(execution.host.lastTransaction(params(address)))),

  callFunction(params, { execution, tank }) {
    const { address, functionName: name, args } = params(functionCall);
    // Either kind of contract takes an empty list for no arguments.
    const given = countOf(args) === 0 ? [] : args;
    try {
      return new Exact(tank.lend(() => execution.host.callFunction(address, name, given)));
    } catch (error) {
      if (!(error instanceof ContractFailure)) throw error;
      if (tank.isEmpty) throw tank.exhausted();
      throw new HostError(`Contract.call_function failed with ${error.message}`);
    }
  },
};

function publicKey(params: Params, complaint: string): Hex {
  const key = params(new Shape(unwrapHex));
  if (typeof key !== "string" || !isPublicKey(key)) throw new HostError(complaint);
  return key.toUpperCase();
}

function transactionAnswer(transaction: Transaction): object {
  const { code, content } = transaction.data;
  const ledger = ledgerJson(transaction, ["tokenAddress", "tokenId"]);
  return { data: { code, content: answerText(content), ledger }, type: transaction.type };
}
