import { isList, type Value } from "../../protocol/value/value.js";
import { asList, asText } from "../library/arguments.js";
import { transactionConstants } from "../library/constants.js";
import { reserveItems } from "../library/costs.js";
import type { LibraryFunction, LibraryModule } from "../library/definition.js";
import { LIST } from "../library/list.js";
import { REGEX } from "../library/regex.js";
import { STRING } from "../library/string.js";
import { joinText } from "../library/to-text.js";
import type { Run } from "../run.js";
import type { LegacyFunction } from "./functions.js";

// Archethic published a version 0 faucet in a draft of the language that no released node has.

export const GET_CALLS = "get_calls";

function fromLibrary(module: LibraryModule, name: string): LegacyFunction {
  const { parameters, call } = module.find((each) => each.name === name) as LibraryFunction;
  return { arity: parameters.length, call };
}

function joinLists(run: Run, first: Value, second: Value, name: string): Value {
  const [a, b] = [asList(first, `An argument of ${name}`), asList(second, `An argument of ${name}`)];
  reserveItems(run, a.length + b.length);
  return a.concat(b);
}

function concat(run: Run, first: Value, second: Value): Value {
  if (isList(first)) return joinLists(run, first, second, "concat");
  return joinText([asText(first, "An argument of concat"), asText(second, "An argument of concat")], "", run);
}

function getCalls(run: Run): Value {
  const calls = run.execution.takeQueuedCalls();
  run.charge(50 * calls.length);
  return calls.map((call) => transactionConstants(call, { version: 0 }));
}

/** Apart from the others, because their names are free for variables. */
export const DRAFT_FUNCTIONS: ReadonlyMap<string, LegacyFunction> = new Map([
  [GET_CALLS, { arity: 0, call: getCalls }],
  ["regex_scan", fromLibrary(REGEX, "scan")],
  ["at", fromLibrary(LIST, "at")],
  ["int", fromLibrary(STRING, "to_int")],
  ["concat", { arity: 2, call: concat }],
  ["prepend", { arity: 2, call: (run, list, item) => joinLists(run, [item], list, "prepend") }],
]);
