import type { ServerResponse } from "node:http";
import { MalformedTransaction, readTransaction } from "../../chain/transaction-json.js";
import { Exact } from "../../protocol/print-json.js";
import type { Transaction } from "../../protocol/transaction.js";
import { type List, ValueMap } from "../../protocol/value.js";
import { DevnodeError } from "../../support/errors.js";
import { readFailureOnWire, simulationFailureOnWire, type WireError } from "../wire-errors.js";
import { asAddress, asBoolean, asText, type Cast, Form, Invalid } from "./form.js";
import type { NodeApi } from "./node-api.js";
import { addOriginKey, estimateFee, submitTransaction } from "./submit.js";

type Method = (api: NodeApi, params: ValueMap, response: ServerResponse) => unknown;

export class RpcError extends Error {
  constructor(readonly wire: Omit<WireError, "data"> & { readonly data?: unknown }) {
    super(wire.message);
  }
}

const invalidParams = (data: object) => new RpcError({ code: -32602, message: "Invalid params", data });

const asArguments: Cast<List | ValueMap> = (value) => (typeof value === "object" && value ? value : new Invalid());

function transactionIn(params: ValueMap): Transaction {
  const json = params.get("transaction");
  if (json === undefined) throw invalidParams({ transaction: "Is required" });
  if (!(json instanceof ValueMap)) throw invalidParams({ transaction: "Must be an object" });
  try {
    return readTransaction(json);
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

const contractFun: Method = async ({ engine }, params) => {
  const form = new Form(params);
  const contract = form.required("contract", asAddress);
  const name = form.required("function", asText);
  const args = form.optional("args", asArguments) ?? [];
  const resolveLast = form.optional("resolve_last", asBoolean) ?? true;
  if (!form.isValid) throw invalidParams(form.errors);
  try {
    return new Exact(await engine.read(contract, name, args, { resolveLast }));
  } catch (error) {
    const wire = readFailureOnWire(error);
    throw wire ? new RpcError(wire) : error;
  }
};

const addOriginKeyMethod: Method = async ({ engine }, params) => {
  const form = new Form(params);
  const result = await addOriginKey(engine, form);
  if (!result) throw invalidParams(form.errors);
  return result;
};

export const METHODS = new Map<string, Method>([
  ["send_transaction", sendTransaction],
  ["estimate_transaction_fee", ({ engine }, params) => estimateFee(engine, transactionIn(params))],
  ["simulate_contract_execution", simulateContractExecution],
  ["contract_fun", contractFun],
  ["add_origin_key", addOriginKeyMethod],
]);
