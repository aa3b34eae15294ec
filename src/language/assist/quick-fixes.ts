import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { suggest } from "../../support/suggest.js";
import { optionsOf } from "../check/header.js";
import { type Node, type Span, walk } from "../syntax/tree.js";
import { nodesAt } from "./declarations.js";
import type { ScriptDocument } from "./script-document.js";

/** Writes `text` in place of its span. */
export interface QuickFix extends Span {
  readonly title: string;
  readonly text: string;
}

/** A diagnostic at its place. */
interface Fault extends Span {
  readonly document: ScriptDocument;
  readonly code: string;
  /** The nodes that hold its start, innermost first. */
  readonly nodes: readonly Node[];
  readonly line: Span;
}

type Fixer = (fault: Fault, named: string) => QuickFix | readonly QuickFix[] | false | undefined;

const textOf = ({ document }: Fault, { start, end }: Span) => document.text.slice(start, end);

function change({ start, end }: Span, text: string): QuickFix {
  return {
    start,
    end,
    text,
    title: `Change to ${text.length > 60 || text.includes("\n") ? "the portable spelling" : text}`,
  };
}

const insert = (start: number, text: string): QuickFix => ({ start, end: start, text, title: `Add ${text.trim()}` });

function insertLineBefore({ document: { text } }: Fault, { start }: Span, line: string, gap = ""): QuickFix {
  const indent = /[ \t]*$/.exec(text.slice(Math.max(0, start - 200), start))?.[0];
  return insert(start, `${line}\n${gap}${indent}`);
}

/** The mark may cover more than the misspelt word, as `List.sise`, or only the `condition` before it. */
function respell(fault: Fault, meant: string): QuickFix | undefined {
  if (meant.includes(".")) return change(fault, meant);
  const { start, code, line } = fault;
  const searched = textOf(fault, { start, end: code === "invalid-declaration" ? line.end : fault.end });
  const near = [...searched.matchAll(/\w+[?!]?/g)].filter(([word]) => suggest(word, [meant]));
  const found = code === "unknown-function" || code === "unknown-field" ? near.at(-1) : near[0];
  return found && change({ start: start + found.index, end: start + found.index + found[0].length }, meant);
}

/** Before the statement that assigns the variable, in the nearest block around the read that has one. */
function assignFirst(fault: Fault, name: string): QuickFix | undefined {
  const assigns = (statement: Node) => {
    let isFound = false;
    walk(statement, (each) => {
      isFound ||= each.kind === "binary" && each.operator === "=" && textOf(fault, each.left) === name;
    });
    return isFound;
  };
  const statements = fault.nodes.flatMap((node) => (node.kind === "block" ? node.statements : []));
  const statement = statements.find((each) => each.start < fault.start && assigns(each));
  return statement && insertLineBefore(fault, statement, `${name} = nil`);
}

function portableCall(fault: Fault, name: string): QuickFix | false | undefined {
  const call = fault.nodes.find((node) => node.kind === "moduleCall");
  const [only] = call?.args ?? [];
  if (name === "String.to_number") return change(fault, name);
  if (!call || !only) return undefined;
  if (name === "Http.request") return change(call, `${name}(${textOf(fault, only)}, "GET", Map.new(), "", false)`);
  const requests = only.kind === "list" && only.items.map((url) => `[url: ${textOf(fault, url)}]`);
  return requests && change(call, `${name}([${requests.join(", ")}], false)`);
}

function oracleRule(fault: Fault): QuickFix | undefined {
  const node = fault.document.declarationAt(fault.start)?.node;
  const body = node?.sections[0]?.body;
  return body && change(node, `condition triggered_by: oracle, as: [content: (\n  ${textOf(fault, body)}\n)]`);
}

function allowInherited({ document }: Fault, rule: string): QuickFix | undefined {
  const inherit = document.declarations.find(({ kind, name }) => kind === "condition" && name === "inherit");
  const rules = inherit && optionsOf(inherit.node).values.at(-1);
  const first = rules?.kind === "keywords" ? rules.entries[0] : undefined;
  const fix = first ? insert(first.key.start, `${rule}, `) : rules && insert(rules.start + 1, rule);
  return fix && { ...fix, title: `Add ${rule} to the inherit condition` };
}

/** A line that does not parse has no nodes, so it is mended as text. */
function rewriteLine(pattern: RegExp, replacement: string): Fixer {
  return (fault) => {
    const found = pattern.exec(textOf(fault, fault.line));
    if (!found) return undefined;
    const start = fault.line.start + found.index;
    return change({ start, end: start + found[0].length }, found[0].replace(pattern, replacement));
  };
}

/** Each hint that names what to write, with the part that does as its first group. */
const FIXERS: readonly (readonly [RegExp, Fixer])[] = [
  [/^Did you mean "(.+)"\?$/, (fault, names) => names.split('" or "').flatMap((name) => respell(fault, name) ?? [])],
  [/^(?:To call the function, w|W)rite (nil|"[^"]*"|\w+[?!]?\(\))\.$/, change],
  [
    /^Use ((?:(?:\d+|[A-Z]\w+\.\w+)(?:, | or )?)+)\.$/,
    (fault, all) => all.split(/, | or /).map((each) => change(fault, each)),
  ],
  [/(?:last transaction|Elsewhere it) is (previous|contract)\.$/, change],
  [/^Read (transaction\.\w+),/, change],
  [/^Add: (condition .*?\[\])/, (fault, line) => insertLineBefore(fault, fault, line, "\n")],
  [/^Add "(\w+: true)" to the inherit condition/, allowInherited],
  [/^Assign it: (\S+) = /, (fault, name) => name !== "result" && insert(fault.start, `${name} = `)],
  [/^Assign it before that block: (\S+) = nil/, assignFirst],
  [/^Portable spelling: ([A-Z]\w+\.\w+)\(/, portableCall],
  [/^(?:Portable spelling|Write): condition triggered_by: oracle, as/, oracleRule],
  [
    /^Pass (Chain\.get_previous_address\(transaction\)) instead/,
    ({ nodes }, call) =>
      nodes
        .flatMap((node) => (node.kind === "moduleCall" && node.args[0] ? change(node.args[0], call) : []))
        .slice(0, 1),
  ],
  // Only where the operands are plain, since an operator beside them might bind more tightly.
  [/there is no \+=/, rewriteLine(/\b(\w+) *([-+*/])= *([\w.@]+(?:\([^()]*\))?)(?= *(?:#|\r?$))/, "$1 = $1 $2 $3")],
  [/^For a remainder/, rewriteLine(/(?<![\w.@]|[*/-] *)([\w.@]+) *% *([\w.@]+)(?![\w.([])/, "Math.rem($1, $2)")],
];

/** The edits that do what a diagnostic's hint says. */
export function quickFixes(document: ScriptDocument, { code, hint = "", start, end }: Diagnostic & Span): QuickFix[] {
  const { text } = document;
  const declared = document.declarationAt(start);
  const nodes = declared ? nodesAt(declared.node, start).reverse() : [];
  const line = { start: text.lastIndexOf("\n", start - 1) + 1, end: `${text}\n`.indexOf("\n", start) };
  const fault = { start, end, document, code, nodes, line };
  return FIXERS.flatMap(([pattern, fix]) => {
    const found = pattern.exec(hint);
    return (found && fix(fault, found[1] ?? "")) || [];
  });
}
