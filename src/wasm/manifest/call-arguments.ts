import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import { isList, type List, type Value, ValueMap } from "../../protocol/value/value.js";
import { pathInCode } from "../../support/fields/reading.js";
import { readFields } from "../fields.js";
import { REAL_NODE, refuseOrWarn, unportable } from "../warn.js";
import { argumentOfType } from "./check-arguments.js";
import type { AbiType } from "./manifest.js";

const ONLY_MAPS = "Wasm contract support only arguments as map";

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
  let refused: Diagnostic | undefined;
  const shape = argumentOfType(input, (path, what, hint) => {
    refused ??= unportable(
      "argument",
      `${REAL_NODE} refuses ${what}, as in ${pathInCode(["args", ...path])} of ${name}`,
      hint,
    );
  });
  const checked = readFields(shape, nameArguments(callee, args, execution), "args", fail);
  if (refused) refuseOrWarn(execution, refused, failure);
  return checked;
}

/** The arguments as a map. A list is refused unless a contract sent it, or a client reads with an empty one. */
export function nameArguments(callee: Callee, args: Value, execution: Execution): ValueMap {
  if (args instanceof ValueMap) return args;
  const { name, input, failure, calledByContract } = callee;
  const fields = input instanceof ValueMap ? input : ValueMap.EMPTY;
  const isRead = failure === "invalid_function_call";
  const readsWithout = isRead && isList(args) && args.length === 0;
  if (readsWithout && !calledByContract) return ValueMap.EMPTY;
  const named = calledByContract && isList(args) ? nameList(fields, readsWithout ? [ValueMap.EMPTY] : args) : undefined;
  if (named) {
    const [message, hint] = isRead
      ? [
          `${REAL_NODE} lets no contract read a module's function, such as ${name}: a contract gives a list of arguments, and a module takes only a map`,
          "Keep what other contracts read in a script contract.",
        ]
      : [
          `${REAL_NODE} refuses the arguments of ${name} as a list, which is all that a script can send`,
          "Call the module from an account, with a version 4 transaction.",
        ];
    refuseOrWarn(execution, unportable("list", message, hint), failure, ONLY_MAPS);
    return named;
  }
  const expected = `{${fields.keys.join(", ")}}`;
  const found = isList(args) ? `a list of ${args.length}` : "none";
  throw new ContractFailure(
    failure,
    `${name} takes its arguments by name, as the map ${expected}, but was given ${found}`,
    {
      wireMessage: ONLY_MAPS,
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
