import type { ServerResponse } from "node:http";
import { MalformedTransaction, readEstimatedTransaction, readTransaction } from "../../chain/transaction-json.js";
import { resultAsJson, unencodableResult } from "../../language/evaluate/result-json.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { callArguments } from "../../protocol/transaction/transaction-fields.js";
import { Exact } from "../../protocol/value/print-json.js";
import { ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { object, text } from "../../support/fields/shapes.js";
import { crashOn, warn, warnOrCrash } from "../warn.js";
import { readFailureOnWire, simulationFailureOnWire, type WireError } from "../wire-errors.js";
import { address, boolean, readForm } from "./form.js";
import type { NodeApi } from "./node-api.js";
import { addOriginKey, estimateFee, submitTransaction } from "./submit.js";

type Method = (api: NodeApi, params: ValueMap, response: ServerResponse) => unknown;

export class RpcError extends Error {
  constructor(readonly wire: Omit<WireError, "data"> & { readonly data?: unknown }) {
    super(wire.message);
  }
}

export const invalidParams = (data: object) => new RpcError({ code: -32602, message: "Invalid params", data });

function transactionIn(params: ValueMap, read = readTransaction): Transaction {
  const json = params.get("transaction");
  if (json === undefined) throw invalidParams({ transaction: "Is required" });
  if (!(json instanceof ValueMap)) throw invalidParams({ transaction: "Must be an object" });
  try {
    return read(json);
  } catch (error) {
    throw error instanceof MalformedTransaction ? invalidParams(error.faults) : error;
  }
}

const sendTransaction: Method = async (api, params, response) => {
  try {
    return await submitTransaction(api, transactionIn(params), response);
  } catch (error) {
    const exists = error instanceof DevnodeError && error.code === "transaction_exists";
    throw exists ? new RpcError({ code: 122, message: error.message }) : error;
  }
};

const simulateContractExecution: Method = async ({ engine }, params) => {
  const simulations = await engine.simulate(transactionIn(params));
  if (simulations.length === 0)
    throw new RpcError({ code: 204, message: "There are no recipients in the transaction" });
  return simulations.map(({ recipient, failed }) => ({
    recipient_address: recipient,
    valid: !failed,
    error: failed && simulationFailureOnWire(failed),
  }));
};

const functionCall = object({
  contract: address,
  function: text,
  args: callArguments.default([]),
  resolve_last: boolean.default(true),
});

const NAMED_ARGUMENTS = crashOn("contract_fun with an object as a script's args", "Give the arguments as a list.");

const contractFun: Method = async ({ engine, outcomes }, params) => {
  outcomes.noteRead();
  const { contract, function: name, args, resolve_last: resolveLast } = readForm(functionCall, params);
  const chain = () => engine.chains.genesisOf(contract);
  if (args instanceof ValueMap && engine.chains.last(contract)?.data.code) warn(engine, NAMED_ARGUMENTS, chain());
  try {
    const { value, unencodable } = resultAsJson(await engine.read(contract, name, args, { resolveLast }));
    if (unencodable) warnOrCrash(engine, unencodableResult(name, unencodable), chain());
    return new Exact(value);
  } catch (error) {
    const wire = readFailureOnWire(error);
    throw wire ? new RpcError(wire) : error;
  }
};

export const METHODS = new Map<string, Method>([
  ["send_transaction", sendTransaction],
  [
    "estimate_transaction_fee",
    ({ engine }, params) => estimateFee(engine, transactionIn(params, readEstimatedTransaction)),
  ],
  ["simulate_contract_execution", simulateContractExecution],
  ["contract_fun", contractFun],
  ["add_origin_key", ({ engine }, params) => addOriginKey(engine, params)],
]);
