import type { ValueType } from "../../protocol/contract/interface.js";
import { renderType } from "../interface/render-interface.js";
import type { LibraryFunction } from "../library/definition.js";
import { LIBRARY } from "../library/index.js";
import { contextAt } from "./cursor-context.js";
import type { Declared } from "./declarations.js";
import { SUMMARIES } from "./library-summaries.js";
import type { ScriptDocument } from "./script-document.js";

export interface Signature {
  /** `List.at(list: list(any), index: integer): any` */
  readonly label: string;
  /** Each as it stands in the label. */
  readonly parameters: readonly string[];
  /** In Markdown. */
  readonly documentation?: string;
}

export interface SignatureHelp {
  /** One for each arity, the shortest first. */
  readonly signatures: readonly Signature[];
  readonly activeSignature: number;
  readonly activeParameter: number;
}

const PLACES = {
  io: "An exported function cannot call it.",
  write_contract: "Only an action can call it.",
  write_state: "Only an action can call it.",
};

function signature(name: string, args: readonly { name: string; type: ValueType }[], result?: ValueType): Signature {
  const parameters = args.map((each) => `${each.name}: ${renderType(each.type)}`);
  return { label: `${name}(${parameters.join(", ")})${result ? `: ${renderType(result)}` : ""}`, parameters };
}

export function librarySignature(module: string, definition: LibraryFunction): Signature {
  const { parameters, returns, effect, portableSpelling } = definition;
  const name = `${module}.${definition.name}`;
  const refused = portableSpelling && `Archethic's node refuses it. Portable spelling: ${portableSpelling}`;
  const documentation = [SUMMARIES[name], effect && PLACES[effect], refused].filter(Boolean).join("\n\n");
  return { ...signature(name, parameters, effect?.startsWith("write") ? undefined : returns), documentation };
}

export function declaredSignature(document: ScriptDocument, declared: Declared): Signature {
  const { args, result } = document.signatureOf(declared);
  const typed = declared.parameters.map(({ name }, position) => ({ name, type: args[position] ?? "any" }));
  return {
    ...signature(declared.name, typed, result),
    documentation: commentAbove(document.text, declared.node.start),
  };
}

function commentAbove(text: string, start: number): string | undefined {
  const lines = text
    .slice(Math.max(0, start - 2000), start)
    .split("\n")
    .slice(0, -1);
  const comment = lines.slice(lines.findLastIndex((line) => !line.trimStart().startsWith("#")) + 1);
  return (
    comment
      .map((line) => line.trim().replace(/^#+ ?/, ""))
      .join("\n")
      .trim() || undefined
  );
}

/** Of `List.at`, or of a function of the contract. */
export function signaturesOf(document: ScriptDocument, name: string): Signature[] {
  const [module = "", member] = name.split(".");
  const signatures =
    member === undefined
      ? document.functions.filter((each) => each.name === name).map((each) => declaredSignature(document, each))
      : (LIBRARY.get(module) ?? [])
          .filter((each) => each.name === member)
          .map((each) => librarySignature(module, each));
  return signatures.sort((a, b) => a.parameters.length - b.parameters.length);
}

/** For the call whose parentheses the offset is in. */
export function signatureHelp(document: ScriptDocument, offset: number): SignatureHelp | undefined {
  const { call } = contextAt(document.text, offset);
  const signatures = call ? signaturesOf(document, call.name) : [];
  if (!call || signatures.length === 0) return undefined;
  const fitting = signatures.findIndex(({ parameters }) => parameters.length > call.argument);
  return { signatures, activeSignature: fitting < 0 ? signatures.length - 1 : fitting, activeParameter: call.argument };
}
