import { isList, type Value } from "../../protocol/value/value.js";
import type { Template } from "../syntax/origin.js";
import { MAX_SOURCE_BYTES } from "../syntax/tokenize.js";
import type { Span } from "../syntax/tree.js";
import { tokensOf, type Use } from "./placeholders.js";
import { tooLarge, unfilledInside } from "./template-errors.js";
import { addressIn, codeIn, escapeInHeredoc, escapeText, sizeOf, writeItems, writeValue } from "./write-value.js";

/** A stretch of filled-in code. */
export interface Part {
  readonly text: string;
  /** Whether it came as `$code`, so that its `#{…}` and escapes are for the nearest string around it. */
  readonly isLive?: boolean;
}

/** A placeholder that stands for statements, or for all the items of a list. */
export type Role = "statements" | "items";

/** What takes the place of one placeholder. */
export function writeFilling(value: Value, use: Use, template: Template, role: Role | undefined): Part {
  if (sizeOf(value) > MAX_SOURCE_BYTES)
    throw tooLarge(`The value of @${use.name} is over ${MAX_SOURCE_BYTES} bytes long`);
  const isStatements = use.quoted ? isWholeLine(template.text, use) && !addressIn(value) : role === "statements";
  const code = codeIn(value) ?? (isStatements && typeof value === "string" ? value : undefined);
  if (code !== undefined) {
    const isLive = typeof value !== "string";
    const left = placeholdersIn(code, !isLive && use.quoted !== undefined);
    if (left.length > 0) throw unfilledInside(template, use, left);
    return { text: code, isLive };
  }
  if (use.quoted) return { text: writeInText(value, use) };
  return {
    text: role === "items" && isList(value) ? writeItems(value, use.isEmbedded) : writeValue(value, use.isEmbedded),
  };
}

function isWholeLine(text: string, { start, end }: Span): boolean {
  return (
    /\n[ \t]*$/.test(text.slice(Math.max(0, start - 200), start)) && /^[ \t]*\r?\n/.test(text.slice(end, end + 200))
  );
}

/** A line of a string may also be prose, in which `@ALICE` is a name. */
function placeholdersIn(text: string, mayBeProse: boolean): string[] {
  const tokens = /@[A-Z]/.test(text) ? tokensOf(text) : [];
  const isCode = !mayBeProse || tokens.some((token) => token.kind === "symbol" && ["do", "="].includes(token.text));
  return isCode ? [...new Set(tokens.flatMap((token) => (token.kind === "placeholder" ? token.text : [])))] : [];
}

/** Strings mostly hold the code of another contract, so a value that is not text is written as that code needs it. */
function writeInText(value: Value, { start, end, quoted }: Use): string {
  const address = addressIn(value);
  if (address) return quoted?.start === start - 1 && quoted.end === end + 1 ? address : `0x${address}`;
  return escapeText(typeof value === "string" ? value : writeValue(value, false).replace(/^\((-.*)\)$/, "$1"));
}

/** Code as it must stand in the string at `quoted`, for that string to give it back. */
export function quoteCode(parts: readonly Part[], template: string, quoted: Span): string {
  const runs: { text: string; isLive?: boolean }[] = [];
  for (const { text, isLive } of parts) {
    const last = runs.at(-1);
    if (last && !last.isLive && !isLive) last.text += text;
    else runs.push({ text, isLive });
  }
  const isHeredoc = /^("""|''')/.test(template.slice(quoted.start, quoted.start + 3));
  const escaped = runs.map(({ text, isLive }) => (isLive ? text : (isHeredoc ? escapeInHeredoc : escapeText)(text)));
  const code = escaped.join("");
  if (!isHeredoc || !hasStringOverLines(runs.map(({ text, isLive }) => (isLive ? "0" : text)).join(""))) return code;
  // A heredoc takes the indentation of its closing quotes from each line. That matters only inside a string.
  const indentation = template.slice(template.lastIndexOf("\n", quoted.end - 1), quoted.end - 3);
  if (indentation.length * code.split("\n").length > MAX_SOURCE_BYTES)
    throw tooLarge("The heredoc is indented too far");
  return code.replaceAll("\n", indentation);
}

const hasStringOverLines = (code: string) =>
  tokensOf(code).some(({ kind, start, end }) => kind !== "eol" && code.slice(start, end).includes("\n"));
