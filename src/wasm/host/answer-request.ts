import { ContractFailure } from "../../protocol/contract/failure.js";
import { inspectValue } from "../../protocol/inspect-value.js";
import { tryParseJson } from "../../protocol/parse-json.js";
import { didYouMean } from "../../support/suggest.js";
import { Field } from "../field.js";
import { CHAIN_FUNCTIONS } from "./chain.js";
import { CRYPTO_FUNCTIONS } from "./crypto.js";
import { type HostContext, HostError } from "./host-function.js";
import { HTTP_FUNCTIONS } from "./http.js";

const HOST_FUNCTIONS = new Map(Object.entries({ ...CHAIN_FUNCTIONS, ...CRYPTO_FUNCTIONS, ...HTTP_FUNCTIONS }));
const REQUEST_FUEL = 20_000;

/** Answers what a module sends through its `jsonrpc` import. A malformed request ends the execution. */
export function answerRequest(text: string, context: HostContext): object {
  context.tank.spend(REQUEST_FUEL);
  const fail = (problem: string) => new ContractFailure("execution_raise", `Invalid jsonrpc call: ${problem}`);
  const request = new Field(tryParseJson(text) ?? text, "request", fail);
  const method = request.get("method").text();
  const answer = HOST_FUNCTIONS.get(method);
  if (!answer)
    throw fail(`there is no method ${inspectValue(method, 80)}.${didYouMean(method, HOST_FUNCTIONS.keys())}`);
  try {
    return {
      error: null,
      ok: { value: answer(new Field(request.get("params").value, `${method}.params`, fail), context) },
    };
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    return { error: error.message, ok: null };
  }
}
