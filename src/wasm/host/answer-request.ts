import { anyValue } from "../../protocol/transaction/transaction-fields.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { object, text } from "../../support/fields/shapes.js";
import { didYouMean } from "../../support/suggest.js";
import { readFields } from "../fields.js";
import { Crash } from "../warn.js";
import { callFunction } from "./call-function.js";
import { CHAIN_FUNCTIONS } from "./chain.js";
import { checkForm } from "./check-form.js";
import { CRYPTO_FUNCTIONS } from "./crypto.js";
import { type HostContext, HostError, type Params } from "./host-function.js";
import { HTTP_FUNCTIONS } from "./http.js";

const HOST_FUNCTIONS = new Map(
  Object.entries({ ...CHAIN_FUNCTIONS, ...CRYPTO_FUNCTIONS, ...HTTP_FUNCTIONS, callFunction }),
);
const REQUEST_FUEL = 20_000;
const request = object({ method: text, params: anyValue.optional() });

/** Answers what a module sends through its `jsonrpc` import. A malformed request ends the execution. */
export function answerRequest(json: string, context: HostContext): object {
  context.tank.spend(REQUEST_FUEL);
  const fail = (problem: string) => new Crash("execution_raise", `Invalid jsonrpc call: ${problem}`);
  const { method, params } = readFields(request, tryParseJson(json) ?? json, "request", fail);
  const answer = HOST_FUNCTIONS.get(method);
  if (!answer)
    throw fail(`there is no method ${inspectValue(method, 80)}.${didYouMean(method, HOST_FUNCTIONS.keys())}`);
  const readParams: Params = (shape) => {
    const read = readFields(shape, params, `${method}.params`, fail);
    checkForm(method, params, context.execution);
    return read;
  };
  try {
    return { error: null, ok: { value: answer(readParams, context) } };
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    return { error: error.message, ok: null };
  }
}
