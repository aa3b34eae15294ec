import { findMismatch } from "../../language/interface/find-mismatch.js";
import { ByteReader, EncodingError } from "../../protocol/bytes.js";
import type { ContractInterface } from "../../protocol/contract/interface.js";
import { anyValue } from "../../protocol/transaction/transaction-fields.js";
import { Exact } from "../../protocol/value/print-json.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { readValue } from "../../protocol/value/value-encoding.js";
import { DevnodeError } from "../../support/errors.js";
import { number, object, oneOf, text } from "../../support/fields/shapes.js";
import { fromHex, isHex } from "../../support/hex.js";
import { didYouMean } from "../../support/suggest.js";
import { requestedInterface } from "./find-code.js";
import { valueType } from "./interface-shape.js";
import { invalidRequest, route } from "./route.js";
import { CONTRACT } from "./schemas.js";

function decodeTyped(digits: Value): Value {
  if (typeof digits !== "string" || !isHex(digits))
    throw invalidRequest('A typed "call-value" is a hexadecimal string.');
  const reader = new ByteReader(fromHex(digits));
  const value = readValue(reader);
  if (!reader.atEnd) throw new EncodingError("Bytes are left over after the value");
  return value;
}

/** `wanted` is `total`, or `total/2` for one arity. */
function aritiesOf<T extends ContractInterface["actions"][number]>(callables: readonly T[], wanted: string): T[] {
  const found = callables.filter(({ name, arguments: args }) => name === wanted || `${name}/${args.length}` === wanted);
  if (found.length > 0) return found;
  const advice = didYouMean(
    wanted,
    callables.flatMap(({ name }) => name ?? []),
  );
  throw new DevnodeError("unknown_function", `The contract has no public function "${wanted}".${advice}`);
}

function typeResult({ kind, functions }: ContractInterface, name: string, value: Value) {
  const arities = aritiesOf(functions, name);
  const mismatches = arities.map(({ returns }) =>
    findMismatch(value, returns, "the result", (part) => kind === "wasm" && part === null),
  );
  const fitting = arities[mismatches.indexOf(undefined)];
  if (!fitting) throw new DevnodeError("result_mismatch", `${name} cannot have given this: ${mismatches[0]}`);
  return { type: fitting.returns, value: new Exact(value) };
}

/** The node wraps the cause in one error after another, each under `data`. */
function readFailure(error: Value) {
  const messageOf = (value: Value) => (value instanceof ValueMap ? value.get("message") : value);
  const message = messageOf(error);
  if (!(error instanceof ValueMap) || typeof message !== "string") {
    throw invalidRequest('The "call-value" of a failure is the error as the node sent it: an object with a "message".');
  }
  const code = error.get("code") ?? null;
  const cause = error.get("data") ?? null;
  const inner = cause instanceof ValueMap && !cause.has("code") ? cause.get("data") : cause;
  if (!(inner instanceof ValueMap) || !inner.has("code")) {
    const detail = messageOf(cause);
    return { code, message: typeof detail === "string" ? detail : message, thrown: null };
  }
  const [thrownCode = null, said = message, data = null] = ["code", "message", "data"].map((key) => inner.get(key));
  return { code, message: said, thrown: { code: thrownCode, message: said, data: new Exact(data) } };
}

export const RESULT_ROUTE = route({
  paths: ["/decode-call-result", "/decode-call-result/bytecode"],
  summary: "A function's result with its type, or the cause inside a call's error",
  request: {
    ...CONTRACT,
    function: text.describe("A public function, as `name` or `name/arity`. For a failure, an action too."),
    "call-result": oneOf(["ok", "error", "revert"]).default("ok").describe("`revert` is another name for `error`."),
    "call-value": anyValue.describe("The `result` or the `error` that the node sent."),
    encoding: oneOf(["json", "typed"])
      .default("json")
      .describe("With `typed`, `call-value` is hexadecimal in the protocol's encoding of values."),
  },
  reply: object({
    function: text,
    result: object({ type: valueType, value: anyValue }).optional(),
    failure: object({
      code: number.nullable(),
      message: text,
      thrown: object({ code: number, message: text, data: anyValue }).nullable(),
    }).optional(),
  }),
  answer(request, engine) {
    const contract = requestedInterface(request, engine);
    const name = request.function;
    const value = request.encoding === "typed" ? decodeTyped(request["call-value"]) : request["call-value"];
    if (request["call-result"] === "ok") return { function: name, result: typeResult(contract, name, value) };
    aritiesOf([...contract.functions, ...contract.actions], name);
    return { function: name, failure: readFailure(value) };
  },
});
