import type { Origin } from "../../language/syntax/origin.js";
import { parse } from "../../language/syntax/parse.js";
import type { Node, Span } from "../../language/syntax/tree.js";
import { wordsOf } from "../../language/template/match-template.js";
import { findUses, type Use } from "../../language/template/placeholders.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";

/** Undefined for code that is more than a constant. */
function constantOf(node: Node): Value | undefined {
  if (node.kind === "literal") return node.value;
  if (node.kind === "unary" && node.operator === "-") {
    const value = constantOf(node.operand);
    return typeof value === "number" || typeof value === "bigint" ? -value : undefined;
  }
  if (node.kind !== "list" && node.kind !== "keywords") return undefined;
  const values = (node.kind === "list" ? node.items : node.entries.map(({ value }) => value)).map(constantOf);
  if (!values.every((value) => value !== undefined)) return undefined;
  return node.kind === "list"
    ? values
    : ValueMap.from(node.entries.map(({ key }, at) => [key.name, values[at] ?? null]));
}

function valueOfCode(code: string): Value {
  try {
    const value = constantOf(parse(code));
    return value === undefined ? code : value;
  } catch (error) {
    if (error instanceof InvalidContract) return code;
    throw error;
  }
}

/** What stands for one placeholder in a filled-in string: it lies between the text around it in the template. */
function textFor(wanted: Use, inSameString: readonly Use[], template: string, filled: string): string | undefined {
  const { start, end } = wanted.quoted as Span;
  let position = (inSameString[0] as Use).start - start;
  for (const [index, use] of inSameString.entries()) {
    const next = inSameString[index + 1];
    const after = template.slice(use.end, next?.start ?? end);
    const until = next ? filled.indexOf(after, position) : filled.lastIndexOf(after);
    if (until < position || after === "") return undefined;
    if (use === wanted) return filled.slice(position, until);
    position = until + after.length;
  }
  return undefined;
}

/** The value of each `@NAME` in code that was filled in, whoever did so. Where that is code, it is given as text. */
export function fillingsOf(code: string, origin: Origin): Map<string, Value> {
  const uses = findUses(origin.template);
  const words = wordsOf(code)
    .slice(0, -1)
    .map((word) => ({ word, from: origin.spanOf(word) }));
  const writtenFor = ({ start }: Span) => {
    const own = words.filter(({ from }) => from.start === start && !from.inner);
    return own[0] && code.slice(own[0].word.start, own.at(-1)?.word.end);
  };
  const values = new Map<string, Value>();
  // Outside a string, a value keeps its type.
  for (const use of uses.toSorted((a, b) => Number(!b.quoted) - Number(!a.quoted))) {
    const { name, quoted } = use;
    const written = values.has(`@${name}`) ? undefined : writtenFor(quoted ?? use);
    if (written === undefined) continue;
    const inSameString = uses.filter((each) => each.quoted === quoted);
    const value = quoted ? textFor(use, inSameString, origin.template, written) : valueOfCode(written);
    if (value !== undefined) values.set(`@${name}`, value);
  }
  return values;
}
