import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import { anyValue, countOf } from "../../protocol/transaction/transaction-fields.js";
import { Exact } from "../../protocol/value/print-json.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { object } from "../../support/fields/shapes.js";
import { address } from "../fields.js";
import { inspectElixir } from "../run/inspect-elixir.js";
import { REAL_NODE, refuseOrWarn, unportable } from "../warn.js";
import { answerText, denyIfStrict, HostError, type HostFunction } from "./host-function.js";

const functionCall = object({ address, functionName: anyValue.default(null), args: anyValue.default([]) });

const MAP_DENIED = unportable(
  "call",
  `${REAL_NODE} answers callFunction with an error when its args are a map`,
  "Give a list, or null for no arguments. Only a script's functions can be read: a module takes no list.",
);

const KEY_CRASHES = unportable(
  "answer",
  `${REAL_NODE} cannot hand a module a map whose keys are maps or lists, as callFunction returned here`,
  "Let the function return a list of entries.",
);

const NOT_DATA = unportable(
  "answer",
  `${REAL_NODE} cannot hand a module a range or a tuple, as callFunction returned here`,
  "Let the function return a list.",
);

export const callFunction: HostFunction = (params, { execution, tank }) => {
  const { address, functionName: name, args } = params(functionCall);
  if (typeof name !== "string")
    throw new HostError(`Contract.call_function must have binary function got ${inspectElixir(name)}`);
  if (!isList(args)) {
    const complaint = `Contract.call_function must have list for args got ${inspectElixir(args)}`;
    if (!(args instanceof ValueMap)) throw new HostError(complaint);
    denyIfStrict(execution, MAP_DENIED, complaint);
  }
  // Either kind of contract takes an empty list for no arguments.
  const given = countOf(args) === 0 ? [] : args;
  let result: Value;
  try {
    result = tank.lend(() => execution.host.callFunction(address, name, given));
  } catch (error) {
    if (!(error instanceof ContractFailure)) throw error;
    if (tank.isEmpty) throw tank.exhausted();
    throw new HostError(`Contract.call_function failed with ${error.wireMessage}`);
  }
  return new Exact(asAnswer(result, execution));
};

/** A script's result as the real node writes it for a module. */
function asAnswer(value: Value, execution: Execution): Value {
  if (typeof value === "string") return answerText(value);
  if (isList(value)) return value.map((item) => asAnswer(item, execution));
  if (!(value instanceof ValueMap)) return value;
  // The language holds its ranges and tuples as maps of classes of their own.
  if (value.constructor !== ValueMap) refuseOrWarn(execution, NOT_DATA, "execution_raise");
  return ValueMap.from(
    value.entries().map(([key, field]) => {
      if (isList(key) || key instanceof ValueMap) execution.observer.warn(KEY_CRASHES);
      return [asAnswer(key ?? "nil", execution), asAnswer(field, execution)];
    }),
  );
}
