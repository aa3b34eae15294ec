import { ContractFailure } from "../protocol/contract/failure.js";
import type { Execution } from "../protocol/contract/host.js";
import { isList, type List, type Value, ValueMap } from "../protocol/value.js";
import { pathInCode } from "../support/fields/reading.js";
import { argumentOfType } from "./check-arguments.js";
import { readFields } from "./fields.js";
import type { AbiType } from "./manifest.js";
import { warnUnportable } from "./warn.js";

/** An action or a public function, as it is being called. */
export interface Callee {
  readonly name: string;
  readonly input: AbiType;
  readonly failure: "execution_raise" | "invalid_function_call";
  /** A script can send nothing but a list, and the SDK's `addRecipient` wraps its map in one. */
  readonly calledByContract: boolean;
}

/** The arguments as the module reads them. Throws `ContractFailure` if they do not fit the manifest. */
export function checkArguments(callee: Callee, args: Value, execution: Execution): Value {
  const { name, input, failure } = callee;
  const fail = (problem: string) => new ContractFailure(failure, `Invalid arguments for ${name}: ${problem}`);
  let warned = false;
  const shape = argumentOfType(input, (path, what) => {
    const place = `${pathInCode(["args", ...path])} of ${name}`;
    if (!warned) warnUnportable(execution, "argument", `archethic-node 1.6.27 refuses ${what}, as in ${place}`);
    warned = true;
  });
  return readFields(shape, nameArguments(callee, args, execution), "args", fail);
}

/** The arguments as a map. A list is refused unless a contract sent it. */
export function nameArguments(callee: Callee, args: Value, execution: Execution): ValueMap {
  if (args instanceof ValueMap) return args;
  const { name, input, failure, calledByContract } = callee;
  const fields = input instanceof ValueMap ? input : ValueMap.EMPTY;
  const named = calledByContract && isList(args) ? nameList(fields, args) : undefined;
  if (named) {
    warnUnportable(execution, "list", `archethic-node 1.6.27 refuses the arguments of ${name} as a list`);
    return named;
  }
  const expected = `{${fields.keys.join(", ")}}`;
  const found = isList(args) ? `a list of ${args.length}` : "none";
  throw new ContractFailure(
    failure,
    `${name} takes its arguments by name, as the map ${expected}, but was given ${found}`,
    {
      wireMessage: "Wasm contract support only arguments as map",
      hint: calledByContract
        ? "A contract may also give a list with one value for each name, in that order."
        : "A transaction carries a map of arguments from version 4 on, which @archethicjs/sdk 2 sends.",
    },
  );
}

/** A list holds either the map itself, or one value for each field. */
function nameList(fields: ValueMap, list: List): ValueMap | undefined {
  const [first] = list;
  const isWrapped = list.length === 1 && first instanceof ValueMap;
  if (isWrapped && (fields.size !== 1 || first.keys.every((key) => fields.has(key)))) return first;
  return list.length === fields.size ? new ValueMap(fields.keys, list) : undefined;
}
