import type { ValueType } from "../../protocol/contract/interface.js";
import { CONDITION_FIELDS } from "../check/program.js";
import { renderType } from "../interface/render-interface.js";
import { FUNCTIONS, STATEMENTS } from "../legacy/functions.js";
import type { LibraryFunction } from "../library/definition.js";
import { LIBRARY } from "../library/index.js";
import { contextAt } from "./cursor-context.js";
import { bindingsAt, type Declared } from "./declarations.js";
import { MODULE_SUMMARIES } from "./library-summaries.js";
import { fieldsOf, type ScriptDocument } from "./script-document.js";
import { declaredSignature, librarySignature } from "./signatures.js";

export const COMPLETION_KINDS = ["keyword", "module", "function", "variable", "field", "constant"] as const;

export interface Completion {
  readonly label: string;
  readonly kind: (typeof COMPLETION_KINDS)[number];
  /** Its signature or its type. */
  readonly detail?: string;
  /** In Markdown. */
  readonly documentation?: string;
}

export interface Completions {
  /** An item replaces the text from here to the cursor. The editor filters them by that text. */
  readonly start: number;
  readonly items: readonly Completion[];
}

/** How much of the line before the cursor is looked at. */
const REACH = 300;

const named = (kind: Completion["kind"], labels: Iterable<string>) => Array.from(labels, (label) => ({ label, kind }));
const typed = (kind: Completion["kind"], label: string, type: ValueType) => ({ label, kind, detail: renderType(type) });

const DECLARATIONS = named("keyword", [
  "actions triggered_by:",
  "condition triggered_by:",
  "condition inherit",
  "export fun",
  "fun",
]);
const KEYWORDS = named("keyword", "if else end do for in true false nil throw log".split(" "));
/** A line often ends with one of these, and the Enter after it must not accept an offer. */
const LAST_WORDS = new Set(["do", "else", "end", "true", "false", "nil"]);
const TRIGGERS = named("keyword", ["transaction", "interval", "datetime", "oracle"]);

export function complete(document: ScriptDocument, offset: number): Completions {
  const { text } = document;
  const line = text.slice(Math.max(0, offset - REACH), offset).replace(/^.*\n/s, "");
  const { place } = contextAt(text, offset);
  if (place !== "code") {
    const key = place === "string" ? /\bState\.\w+[( ]"([^"]*)$/.exec(line)?.[1] : undefined;
    if (key === undefined) return { start: offset, items: [] };
    const others = [...document.stateTypes].filter(([name]) => name !== key);
    return { start: offset - key.length, items: others.map(([name, type]) => typed("field", name, type)) };
  }
  const word = /(?:\w+[?!]?)?$/.exec(line)?.[0] ?? "";
  const start = offset - word.length;
  const items =
    /^\d/.test(word) || LAST_WORDS.has(word)
      ? []
      : itemsAfter(line.slice(0, line.length - word.length), document, start, word);
  return { start, items: [...new Map(items.map((item) => [item.label, item])).values()] };
}

/** `before` is the line up to the word that is being typed. */
function itemsAfter(before: string, document: ScriptDocument, offset: number, word: string): Completion[] {
  const declared = document.declarationAt(offset);
  if (before.endsWith("@")) {
    const placeholders = document.placeholders.filter((name) => name !== word);
    return named("constant", declared ? placeholders : ["version 1"]);
  }
  if (/\btriggered_by:\s+$/.test(before)) return TRIGGERS;
  if (/(?<!\.)\.$/.test(before)) {
    const path = (/(?:\w+[?!]?\.)+$/.exec(before)?.[0] ?? "").split(".").slice(0, -1);
    const module = path.join(".");
    const functions = (LIBRARY.get(module) ?? []).filter((definition) => isAllowed(definition, declared));
    const fields = fieldsOf(document.typeAt(path, offset - before.length + before.lastIndexOf(module)));
    return [
      ...functions.map((definition): Completion => {
        const { label: detail, documentation } = librarySignature(module, definition);
        return { label: definition.name, kind: "function", detail, documentation };
      }),
      ...fields.filter(({ name }) => /^[a-z_]\w*$/.test(name)).map(({ name, type }) => typed("field", name, type)),
    ];
  }
  return declared && offset > declared.node.start ? namesIn(declared, document, offset) : DECLARATIONS;
}

function isAllowed({ effect, portableSpelling }: LibraryFunction, declared: Declared | undefined): boolean {
  if (portableSpelling) return false;
  if (!effect || !declared || declared.kind === "action") return true;
  return effect === "io" && declared.node.name !== "export";
}

function namesIn(declared: Declared, document: ScriptDocument, offset: number): Completion[] {
  const { node } = declared;
  const variables = [...bindingsAt(declared, offset)].filter(([, { start }]) => start !== offset).map(([name]) => name);
  const isRules = declared.kind === "condition" && node.sections.length === 0;
  const common = [
    ...named("variable", [...variables, ...declared.globals]),
    ...named("field", isRules ? CONDITION_FIELDS.map((field) => `${field}:`) : []),
  ];
  if (document.version === 0)
    return [...common, ...named("function", [...FUNCTIONS.keys(), ...(isRules ? [] : STATEMENTS.keys())])];
  const callable = document.functions.filter(
    (each) => node.name !== "export" && (node.name !== "fun" || each.node.name === "export"),
  );
  return [
    ...common,
    ...callable.map((each): Completion => {
      const { label: detail, documentation } = declaredSignature(document, each);
      return { label: each.name, kind: "function", detail, documentation };
    }),
    ...Array.from(
      LIBRARY.keys(),
      (label): Completion => ({ label, kind: "module", documentation: MODULE_SUMMARIES[label] }),
    ),
    ...KEYWORDS,
  ];
}
