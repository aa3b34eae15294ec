import type { ContractInterface, TypedName } from "../../protocol/contract/interface.js";
import { compareText } from "../../protocol/value/text.js";
import { flatten } from "../check/expression.js";
import {
  type ActionDeclaration,
  bodiesOf,
  declarationsOf,
  type FunctionDeclaration,
  type Program,
} from "../check/program.js";
import { checkScript, type Draft } from "../check-script.js";
import { inferProgram } from "./infer-program.js";
import { ANY } from "./shape.js";
import { typeOfShape } from "./shape-types.js";

/** The interface of a script of either version, with types inferred from use. Throws `InvalidContract`. */
export function describeScript({ source, placeholders }: Draft): ContractInterface {
  const { version, program } = checkScript(source, { placeholders });
  const all = [...program.actions.values()].map(({ trigger }) => trigger);
  const triggers = all.filter((trigger) => trigger.kind !== "transaction");
  const open = placeholders.length > 0 && { placeholders };
  if (version === 0) {
    // Version 0 has no arguments, functions or state.
    const actions = all.length > triggers.length ? [{ name: null, arguments: [] }] : [];
    return { kind: "script", actions, triggers, functions: [], state: [], ...open };
  }
  const { signatures, state } = inferProgram(program);
  const argumentsOf = (declared: ActionDeclaration | FunctionDeclaration): TypedName[] =>
    declared.parameters.map((name, position) => ({
      name,
      type: typeOfShape(signatures.get(declared)?.args[position] ?? ANY, true),
    }));
  return {
    kind: "script",
    actions: [...program.actions.values()].flatMap((action) =>
      action.trigger.kind === "transaction" ? [{ name: action.trigger.action, arguments: argumentsOf(action) }] : [],
    ),
    triggers,
    functions: [...program.functions]
      .filter(([, { isExported }]) => isExported)
      .map(([key, declared]) => ({
        name: key.slice(0, key.lastIndexOf("/")),
        arguments: argumentsOf(declared),
        returns: typeOfShape(signatures.get(declared)?.result ?? ANY),
      })),
    state: [...new Set([...state.keys(), ...spelledStateKeys(program)])]
      .sort(compareText)
      .map((name) => ({ name, type: typeOfShape(state.get(name) ?? ANY) })),
    ...open,
  };
}

/** Inference meets only the keys in code that it follows. */
function spelledStateKeys(program: Program): string[] {
  return declarationsOf(program)
    .flatMap(bodiesOf)
    .flatMap(({ root }) => flatten(root))
    .flatMap((each) => (each.kind === "library" && each.name.startsWith("State.") ? each.args.slice(0, 1) : []))
    .flatMap((key) => (key.kind === "constant" && typeof key.value === "string" ? [key.value] : []));
}
