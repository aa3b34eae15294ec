import { bytesToText, isValidUtf8 } from "../../../protocol/value/text.js";
import { Raise } from "../../raise.js";

// The dialect is that of ExJSONPath 0.9, which the real node uses. It is narrower than RFC 9535.

export type Key = string | bigint;
export const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="] as const;
export type Comparison = (typeof COMPARISONS)[number];

export type Step =
  | { readonly kind: "child" | "descendant"; readonly key: Key }
  | { readonly kind: "wildcard" }
  | { readonly kind: "slice"; readonly start: bigint; readonly end: bigint | undefined; readonly step: bigint }
  | { readonly kind: "filter"; readonly path: readonly Step[]; readonly comparison: Comparison; readonly operand: Key }
  | { readonly kind: "union"; readonly choices: readonly Step[] };

const TOKEN = /[ \t\n\r]*([a-zA-Z_]\w*|-?\d+|"[^"]*"|'[^']*'|\.\.|[<>=!]=|[$@.*[\],:?()<>]|$)/y;
const MAX_TOKENS = 2000;

class Malformed extends Error {}

function tokenize(path: string): string[] {
  const tokens: string[] = [];
  TOKEN.lastIndex = 0;
  for (;;) {
    const token = TOKEN.exec(path)?.[1];
    if (token === undefined) throw new Malformed();
    if (token === "") return tokens;
    if (/[\u0100-\uffff]/.test(token)) throw new Raise(`A JSON path cannot hold the key ${token}, which is not ASCII`);
    if (tokens.push(token) > MAX_TOKENS) throw new Raise(`The JSON path has more than ${MAX_TOKENS} parts`);
  }
}

function parse(tokens: readonly string[]): Step[] {
  let position = 0;
  const malformed = (): never => {
    throw new Malformed();
  };
  const take = (pattern: RegExp) => (pattern.test(tokens[position] ?? "") ? tokens[position++] : undefined);
  const eat = (token: string) => tokens[position] === token && ++position > 0;
  const expect = (...expected: string[]) => expected.every(eat) || malformed();

  function integer(): bigint | undefined {
    const digits = take(/^-?\d/);
    return digits === undefined ? undefined : BigInt(digits);
  }

  function quoted(): string | undefined {
    const token = take(/^["']/);
    // Each character counts as one byte, so a key with an accent is never found.
    return token === undefined ? undefined : bytesToText(Buffer.from(token.slice(1, -1), "latin1"));
  }

  const bareKey = () => take(/^[a-zA-Z_]/) ?? integer();

  function filter(): Step {
    expect("(", "@");
    const path = children();
    const comparison = COMPARISONS.find(eat) ?? malformed();
    const operand = quoted() ?? integer() ?? malformed();
    expect(")");
    return path.length > 0 ? { kind: "filter", path, comparison, operand } : malformed();
  }

  function index(): Step {
    if (eat("?")) return filter();
    const key = quoted();
    if (key !== undefined) return { kind: "child", key };
    const start = integer();
    if (!eat(":")) return { kind: "child", key: start ?? malformed() };
    const end = integer();
    return { kind: "slice", start: start ?? 0n, end, step: (eat(":") ? integer() : undefined) ?? 1n };
  }

  function child(): Step | undefined {
    if (eat("..")) return { kind: "descendant", key: bareKey() ?? malformed() };
    if (eat(".")) return eat("*") ? { kind: "wildcard" } : { kind: "child", key: bareKey() ?? malformed() };
    if (!eat("[")) return undefined;
    const choices = [index()];
    while (eat(",")) choices.push(index());
    expect("]");
    return choices.length === 1 ? choices[0] : { kind: "union", choices };
  }

  function children(): Step[] {
    const steps: Step[] = [];
    for (let step = child(); step; step = child()) steps.push(step);
    return steps;
  }

  function whole(): Step[] {
    if (eat("$")) return children();
    const key = bareKey();
    // Without a dollar or a first key, a path is a single step.
    return key === undefined ? [child() ?? malformed()] : [{ kind: "child", key }, ...children()];
  }

  const steps = whole();
  return steps.length > 0 && position === tokens.length ? steps : malformed();
}

/** Undefined for a path that the dialect cannot read. */
export function parsePath(path: string): Step[] | undefined {
  if (!isValidUtf8(path)) throw new Raise("The JSON path is not valid UTF-8");
  try {
    return parse(tokenize(path));
  } catch (error) {
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}
