import type { LibraryFunction } from "../library/definition.js";
import { LIBRARY } from "../library/index.js";
import type { Binary, Call, Keywords, ListLiteral, ModuleCall, Node, Span } from "../syntax/tree.js";
import { checkArguments } from "./check-arguments.js";
import { checkAll, checkExpression } from "./check-expression.js";
import { type Context, defect, refuse } from "./context.js";
import { constant, type Expression, spanOf, unknown } from "./expression.js";

const FOR_HINT = "Write: for item in list do … end. Put parentheses around a list that uses || or &&.";
const THROW_HINT = 'Write: throw code: 1, message: "text", data: value. Only data may be computed.';
const IF_HINT = "Use if … do … else … end.";

/** For the words that people bring from other languages. */
const INSTEAD = new Map([
  ["for", FOR_HINT],
  ["throw", THROW_HINT],
  ["raise", THROW_HINT],
  ["return", "A block gives the value of its last expression."],
  ["while", FOR_HINT],
  ["case", IF_HINT],
  ["cond", IF_HINT],
  ["unless", IF_HINT],
  ["elsif", 'Nest an "if" inside the "else".'],
  ["length", "Use List.size, Map.size or String.size."],
  ["rem", "Use Math.rem."],
]);

/** The arguments of a call, after the condition's field if that is to fill the first. */
function withSubject(args: Expression[], isFilled: boolean, span: Span, { subject }: Context): Expression[] {
  return isFilled && subject ? [{ kind: "subject", ...subject, ...spanOf(span) }, ...args] : args;
}

function counts(arities: readonly number[]): string {
  return `${arities.toSorted().join(" or ")} argument${arities.join() === "1" ? "" : "s"}`;
}

export function checkCall(node: Call, context: Context): Expression {
  const { name, nameSpan, args } = node;
  const { functions, place } = context;
  const [only] = args;
  const hasOne = args.length === 1 && node.sections.length === 0;
  if (name === "throw" && hasOne && (only?.kind === "keywords" || only?.kind === "list")) {
    return checkThrow(node, only, context);
  }
  const exact = `${name}/${args.length}`;
  const isFilled = context.subject !== undefined && !functions.has(exact);
  const key = isFilled ? `${name}/${args.length + 1}` : exact;
  const isExported = node.sections.length === 0 ? functions.get(key) : undefined;
  const isLog = name === "log" && hasOne;
  if (isExported === undefined && !isLog) {
    if (!context.report.hasUnknownDeclarations || node.sections.length > 0) return unknownFunction(node, context);
    checkAll(args, context);
    return unknown(node);
  }
  if (place === "exported function") {
    const hint = isLog ? "Return the value instead." : "Repeat the code here, or drop the export.";
    return refuse(context, nameSpan, "forbidden-call", `An exported function cannot call ${name}`, { hint });
  }
  if (place === "private function" && isExported === false) {
    const message = `A private function cannot call another private function, such as ${key}`;
    return refuse(context, nameSpan, "forbidden-call", message, { hint: `Export ${name}, or pass its result in.` });
  }
  if (isLog && only && (isExported === undefined || !context.subject)) {
    return { kind: "log", value: checkExpression(only, context), ...spanOf(node) };
  }
  return {
    kind: "call",
    name: key,
    args: withSubject(checkAll(args, context), isFilled, nameSpan, context),
    ...spanOf(node),
  };
}

function unknownFunction({ name, nameSpan, args, sections }: Call, context: Context): Expression {
  // Nobody would see a hint that took a search of all functions.
  const declared = (context.report.isFull ? [] : [...context.functions.keys()]).map(
    (key) => key.split("/") as [string, string],
  );
  const arities = declared.filter(([other]) => other === name).map(([, arity]) => Number(arity));
  const inLibrary = [...LIBRARY].find(([, definitions]) => definitions.some((each) => each.name === name))?.[0];
  const isSign = args[0]?.kind === "unary" && context.report.source.text[nameSpan.end] === " ";
  const hint =
    arities.length > 0 && sections.length === 0
      ? `${name} takes ${counts(arities)}.`
      : (INSTEAD.get(name) ??
        context.report.closest(name, [...declared.map(([other]) => other), "log", "throw"]) ??
        (inLibrary && `Did you mean "${inLibrary}.${name}"?`) ??
        (isSign ? "To subtract, put a space on both sides of the minus." : undefined));
  const message = `The function ${name}/${args.length + Math.min(1, sections.length)} does not exist`;
  return refuse(context, nameSpan, "unknown-function", message, { hint });
}

function checkThrow(node: Call, options: Keywords | ListLiteral, context: Context): Expression {
  const invalid = (span: Span, message: string, crashes = false) =>
    refuse(context, span, "invalid-throw", message, { hint: THROW_HINT, crashes });
  if (options.kind === "list") return invalid(options, "A throw needs a code and a message", options.items.length > 0);
  const unknown = options.entries.find(({ key }) => !["code", "message", "data"].includes(key.name));
  if (unknown) return invalid(unknown.key, `A throw has no "${unknown.key.name}"`);
  const [code, message, data] = ["code", "message", "data"].map(
    (name) => options.entries.findLast(({ key }) => key.name === name)?.value,
  );
  if (!code || !message) return invalid(node.nameSpan, `A throw needs a ${code ? "message" : "code"}`);
  const { report } = context;
  const number = code.kind === "placeholder" && report.isUnknown(code) ? 0n : code.kind === "literal" && code.value;
  if (typeof number !== "bigint")
    return invalid(code, "A throw's code must be an integer, written out and not negative");
  const text = report.isUnknown(message) ? "" : message.kind === "literal" && message.value;
  if (typeof text !== "string") {
    return invalid(message, "A throw's message must be a string, written out without interpolation");
  }
  const checked = data && checkExpression(data, context);
  return { kind: "throw", code: number, message: text, data: checked, ...spanOf(node) };
}

function aritiesOf({ module, name }: ModuleCall): LibraryFunction[] {
  return (LIBRARY.get(module) ?? []).filter((definition) => definition.name === name);
}

function withArity(definitions: readonly LibraryFunction[], arity: number): LibraryFunction | undefined {
  return definitions.find(({ parameters }) => parameters.length === arity);
}

export function checkModuleCall(node: ModuleCall, context: Context): Expression {
  const { nameSpan, args } = node;
  const name = `${node.module}.${node.name}`;
  const definitions = aritiesOf(node);
  const [any] = definitions;
  if (!any) return unknownLibraryFunction(node, context);
  const forbidden = forbid(any, context.place);
  if (forbidden) return refuse(context, nameSpan, "forbidden-call", `${name} ${forbidden[0]}`, { hint: forbidden[1] });
  if (node.sections[0]) return refuse(context, node.sections[0], "unsupported-syntax", `${name} takes no do block`);
  const exact = withArity(definitions, args.length);
  const definition = exact ?? (context.subject && withArity(definitions, args.length + 1));
  if (!definition) {
    const message = `${name} takes ${counts(definitions.map(({ parameters }) => parameters.length))}, not ${args.length}`;
    const usages = definitions.map(({ parameters }) => `${name}(${parameters.map((each) => each.name).join(", ")})`);
    return refuse(context, nameSpan, "wrong-arity", message, { hint: `Write ${usages.join(" or ")}.` });
  }
  if (definition.portableSpelling) {
    const message = `Archethic's node has no ${name}`;
    const hint = `Portable spelling: ${definition.portableSpelling}`;
    if (context.report.strict) return refuse(context, nameSpan, "not-portable", message, { hint });
    context.report.warn(nameSpan, "not-portable", `${message}, and would refuse this contract`, hint);
  }
  const checked = checkAll(args, context);
  checkArguments(name, definition.parameters.slice(exact ? 0 : 1), args, checked, context.report);
  return { kind: "library", name, definition, args: withSubject(checked, !exact, nameSpan, context), ...spanOf(node) };
}

function forbid({ effect }: LibraryFunction, place: Context["place"]): [reason: string, hint: string] | undefined {
  if (!effect || place === "action") return undefined;
  if (effect === "io") {
    if (place !== "exported function") return undefined;
    return [
      "reads from outside the contract, which an exported function cannot do",
      "Call it from a private function.",
    ];
  }
  const target = effect === "write_state" ? "the state" : "the next transaction";
  return [`changes ${target}, which only an action can do`, `Move the call out of this ${place}, into an action.`];
}

function unknownLibraryFunction({ module, name, nameSpan }: ModuleCall, context: Context): Expression {
  const { report } = context;
  const offered = (each: string) => (LIBRARY.get(each) ?? []).filter(({ portableSpelling }) => !portableSpelling);
  const elsewhere = [...LIBRARY.keys()].filter((other) => offered(other).some((each) => each.name === name));
  const moved =
    elsewhere.length > 0 ? `Did you mean "${elsewhere.map((other) => `${other}.${name}`).join('" or "')}"?` : undefined;
  if (!LIBRARY.has(module)) {
    const hint =
      report.closest(module, LIBRARY.keys()) ?? moved ?? `The modules are ${[...LIBRARY.keys()].join(", ")}.`;
    return refuse(context, nameSpan, "unknown-module", `The module ${module} does not exist`, { hint });
  }
  const names = [...new Set(offered(module).map((each) => each.name))];
  const hint = report.closest(name, names) ?? moved ?? `${module} has ${names.join(", ")}.`;
  return refuse(context, nameSpan, "unknown-function", `The function ${module}.${name} does not exist`, { hint });
}

/** The real node checks the call as it is written, and only then does Elixir add the piped argument. */
export function checkPipe(node: Binary, context: Context): Expression {
  const hint = "Pass the value as the first argument instead.";
  const piped = checkExpression(node.left, context);
  const target: Node = node.right;
  if (target.kind === "moduleCall" && !context.subject) {
    const definitions = aritiesOf(target);
    if (withArity(definitions, target.args.length + 1) && !withArity(definitions, target.args.length)) {
      const message = `The arguments of ${target.module}.${target.name} are counted without the piped one`;
      return refuse(context, target.nameSpan, "wrong-arity", message, { hint });
    }
  }
  if (target.kind === "variable") {
    // The piped value becomes the name of a variable in which the real node looks the word up.
    context.report.warn(target, "pipe-into-name", `This does not call ${target.name}: it gives nil`, hint);
    return { kind: "block", statements: [piped, constant(null, target)], leaks: false, ...spanOf(node) };
  }
  const call = checkExpression(target, context);
  if (call.kind === "library" && target.kind === "moduleCall") {
    const statements = [piped, call];
    if (call.definition.effect === "write_contract")
      return { kind: "block", statements, leaks: false, ...spanOf(node) };
    const definition = withArity(aritiesOf(target), call.args.length + 1);
    if (definition) return { ...call, definition, args: [piped, ...call.args], ...spanOf(node) };
  } else if (call.kind !== "call") {
    return defect(context, node.operatorSpan, "always-raises", "Only a call can follow |>", hint);
  }
  const message = "With the piped value, this call has one argument too many";
  context.report.warn(node.operatorSpan, "always-raises", `${message}. The contract deploys, but it raises here`, hint);
  return { kind: "defect", message, hint, ...spanOf(node.operatorSpan) };
}
