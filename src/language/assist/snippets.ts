// biome-ignore-all lint/suspicious/noTemplateCurlyInString: editors write a snippet's blanks so
import { contextAt } from "./cursor-context.js";
import type { ScriptDocument } from "./script-document.js";

export interface Snippet {
  readonly label: string;
  readonly detail: string;
  /** With blanks as `${1:name}`, and `$0` where the cursor ends. */
  readonly body: string;
}

const block = (header: string, inside = "$0") => `${header} do\n  ${inside}\nend`;
const guarded = (trigger: string) =>
  `${block(`condition triggered_by: ${trigger}`, "${3:true}")}\n\n${block(`actions triggered_by: ${trigger}`)}`;

const NAMED_CALL = guarded("transaction, on: ${1:name}(${2:argument})");

const DECLARATIONS: readonly Snippet[] = [
  { label: "action", detail: "a named action, with its condition", body: NAMED_CALL },
  { label: "condition", detail: "a condition, with its named action", body: NAMED_CALL },
  {
    label: "transaction",
    detail: "the action for calls that name none, with its condition",
    body: guarded("transaction"),
  },
  {
    label: "interval",
    detail: "an action that a cron triggers",
    body: block('actions triggered_by: interval, at: "${1:0 0 * * *}"'),
  },
  {
    label: "datetime",
    detail: "an action for one instant, in Unix seconds",
    body: block("actions triggered_by: datetime, at: ${1:1893456000}"),
  },
  {
    label: "oracle",
    detail: "an action for each new price, with its condition",
    body: `condition triggered_by: oracle, as: [\${1:content: true}]\n\n${block("actions triggered_by: oracle")}`,
  },
  {
    label: "inherit",
    detail: "the condition on the contract's next transaction",
    body: block("condition inherit", "${1:true}"),
  },
  { label: "function", detail: "a function that anyone can read", body: block("export fun ${1:name}(${2:argument})") },
];

const CONTRACT: Snippet = { label: "contract", detail: "a new contract", body: `@version 1\n\n${NAMED_CALL}` };

/** Whole declarations, for a word that starts a line outside any. `start` is where that word does. */
export function snippetsAt(document: ScriptDocument, start: number): readonly Snippet[] {
  const { text, version } = document;
  const isInside = (document.declarationAt(start)?.node.start ?? start) < start;
  if (version === 0 || isInside || (start > 0 && text[start - 1] !== "\n") || contextAt(text, start).place !== "code")
    return [];
  return /^[ \t]*@version\b/m.test(text) ? DECLARATIONS : [CONTRACT];
}

/** For an editor that takes no blanks. */
export const plainText = ({ body }: Snippet) => body.replace(/\$\{\d:([^}]*)\}|\$0/g, "$1");
