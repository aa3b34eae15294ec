import { lazy } from "../../../support/lazy.js";
import { Raise } from "../../raise.js";
import { type ByteSet, byteRange, complement, escapedClass } from "./byte-set.js";
import { isLeftRecursive } from "./left-recursion.js";
import { Scanner } from "./scanner.js";
import { type Anchor, EMPTY, type GroupId, malformed, type Pattern, type Term, type Test } from "./tree.js";

// The syntax is PCRE 8's without its UTF mode. These limits are PCRE's too.
const MAX_NESTING = 250;
const MAX_REPEAT = 65_535;

const ESCAPED_ANCHORS = new Map<string, Anchor>([
  ["A", "start"],
  ["z", "end"],
  ["Z", "end_or_last_newline"],
  ["b", "word_boundary"],
  ["B", "no_word_boundary"],
  ["G", "search_start"],
]);

const anchor = (name: Anchor): Test => ({ kind: "anchor", anchor: name });
const oneOf = (set: ByteSet): Term => ({ kind: "set", set });
const literal = (byte: number, caseless = false) => oneOf(byteRange(byte, byte, caseless));
const anyByte = lazy(() => oneOf(byteRange(0, 255, false)));
const notNewline = lazy(() => oneOf(complement(byteRange(10, 10, false))));
const choice = (terms: readonly Term[]): Term => (terms.length === 1 ? (terms[0] as Term) : { kind: "choice", terms });

function crlfOr(other: Term): Term {
  return { kind: "atomic", body: choice([{ kind: "sequence", terms: [literal(13), literal(10)] }, other]) };
}

function unsupported(construct: string): never {
  throw new Raise(`devnode does not support ${construct} in a regular expression`);
}

class Parser extends Scanner {
  readonly groups: Term[] = [];
  readonly names = new Map<string, number>();
  private groupCount = 0;
  private depth = 0;
  /** The letters of the options in force. */
  flags = "";

  /** Up to a closing parenthesis or the end. With `sharedNumbers`, each branch numbers its groups from the same one. */
  branches(sharedNumbers = false): Term[] {
    const first = this.groupCount;
    let highest = first;
    const found: Term[] = [];
    do {
      if (sharedNumbers) this.groupCount = first;
      found.push(this.sequence());
      highest = Math.max(highest, this.groupCount);
    } while (this.eat("|"));
    this.groupCount = highest;
    return found;
  }

  private has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  private skipIgnored(): void {
    do this.skipQuoteMarks();
    while (this.take(/\(\?#[^)]*\)/y) || (this.has("x") && this.take(/[\t-\r ]+|#[^\n]*/y)));
  }

  private sequence(): Term {
    const terms: Term[] = [];
    for (this.skipIgnored(); !this.atEnd && !this.sees("|") && !this.sees(")"); this.skipIgnored()) {
      const options = this.take(/\(\?([imsxJUX]*)(?:-([imsxJUX]*))?\)/y);
      if (options) this.setFlags(options);
      else terms.push(this.repeated());
    }
    return terms.length === 1 ? (terms[0] as Term) : { kind: "sequence", terms };
  }

  private setFlags([, on = "", off = ""]: RegExpExecArray): void {
    this.flags = [...new Set(this.flags + on)].filter((flag) => !off.includes(flag)).join("");
  }

  private bounds(): [min: number, max: number] | undefined {
    const [sign, least, comma, most] = this.take(/[*+?]|\{(\d+)(?:(,)(\d*))?}/y) ?? [];
    if (sign === undefined) return undefined;
    if (least === undefined) return [sign === "+" ? 1 : 0, sign === "?" ? 1 : Number.POSITIVE_INFINITY];
    const min = Number(least);
    const max = most ? Number(most) : min;
    if (max > MAX_REPEAT || min > max) malformed(`${sign} is no valid count`);
    return [min, comma && !most ? Number.POSITIVE_INFINITY : max];
  }

  private repeated(): Term {
    if (this.bounds()) malformed("a quantifier has nothing to repeat");
    const isGroup = this.sees("(");
    const body = this.atom();
    this.skipIgnored();
    const [min, max] = this.bounds() ?? [];
    if (min === undefined || max === undefined) return body;
    const isRepeatable = isGroup || (body.kind !== "anchor" && body.kind !== "reset_start");
    if (!isRepeatable) malformed("a quantifier has nothing to repeat");
    this.skipIgnored();
    if (this.eat("+")) return { kind: "atomic", body: { kind: "repeat", body, min, max, lazy: false } };
    return { kind: "repeat", body, min, max, lazy: this.eat("?") !== this.has("U") };
  }

  private atom(): Term {
    if (this.eat("(")) return this.group();
    if (this.eat("[")) return oneOf(this.characterClass(this.has("i")));
    if (this.eat("\\")) return this.escapedAtom();
    if (this.eat(".")) return this.has("s") ? anyByte() : notNewline();
    if (this.eat("^")) return anchor(this.has("m") ? "line_start" : "start");
    if (this.eat("$")) return anchor(this.has("m") ? "line_end" : "end_or_last_newline");
    return literal(this.byte(), this.has("i"));
  }

  /** A name, a number, or a signed count from the group opened last. */
  private groupId(text: string): GroupId {
    if (!/^[+-]?\d/.test(text)) return text;
    const number = Number(text);
    if (/^\d/.test(text)) return number;
    const group = this.groupCount + number + (number < 0 ? 1 : 0);
    return number !== 0 && group > 0 ? group : malformed(`there is no group ${text}`);
  }

  private reference(text: string): Term {
    return {
      kind: "reference",
      group: this.groupId(text) || malformed("there is no group 0"),
      caseless: this.has("i"),
    };
  }

  private escapedAtom(): Term {
    const start = this.position;
    const digits = this.take(/[1-9]\d*/y)?.[0];
    if (digits && (Number(digits) < 8 || Number(digits) <= this.groupCount)) return this.reference(digits);
    this.position = start;
    const referred = this.take(/g-?\d+|g\{-?\w+}|k(?:<\w+>|'\w+'|\{\w+})/y)?.[0];
    if (referred) return this.reference(referred.slice(1).replace(/[{}<>']/g, ""));
    const called = this.take(/g(?:<[+-]?\w+>|'[+-]?\w+')/y)?.[0];
    if (called) return { kind: "call", group: this.groupId(called.slice(2, -1)) };
    const place = ESCAPED_ANCHORS.get(this.take(/[AzZbBG]/y)?.[0] ?? "");
    if (place) return anchor(place);
    if (this.eat("K")) return { kind: "reset_start" };
    if (this.eat("N")) return notNewline();
    if (this.eat("C")) return anyByte();
    if (this.eat("R")) return crlfOr(oneOf(escapedClass("v") as ByteSet));
    if (this.eat("X")) return crlfOr(anyByte());
    const escaped = this.escape();
    return typeof escaped === "number" ? literal(escaped, this.has("i")) : oneOf(escaped);
  }

  /** The branches up to the group's closing parenthesis, where the options that it set end. */
  private enclosed(options?: RegExpExecArray, sharedNumbers = false): Term[] {
    if (++this.depth > MAX_NESTING) malformed(`its groups are nested over ${MAX_NESTING} deep`);
    const outerFlags = this.flags;
    if (options) this.setFlags(options);
    const found = this.branches(sharedNumbers);
    if (!this.eat(")")) malformed("a ( is never closed");
    this.flags = outerFlags;
    this.depth--;
    return found;
  }

  private capture(name?: string): Term {
    const group = ++this.groupCount;
    if (name !== undefined) {
      const earlier = this.names.get(name) ?? group;
      if (earlier !== group && !this.has("J")) malformed(`two groups are named ${name}`);
      this.names.set(name, earlier);
    }
    const term: Term = { kind: "capture", group, body: choice(this.enclosed()) };
    this.groups[group] ??= term;
    return term;
  }

  private look(): Test | undefined {
    const [, behind, sign] = this.take(/\?(<?)([=!])/y) ?? [];
    return sign
      ? { kind: "look", behind: behind === "<", negated: sign === "!", branches: this.enclosed() }
      : undefined;
  }

  private condition(): Test {
    if (this.eat("DEFINE)")) return anchor("never");
    if (this.take(/R(?:\d*|&\w+)\)/y)) unsupported("the condition (?(R))");
    const group = this.take(/([+-]?\w+|<\w+>|'\w+')\)/y)?.[1];
    if (group) return { kind: "is_set", group: this.groupId(group.replace(/[<>']/g, "")) };
    return this.look() ?? malformed("a condition must be a group or an assertion");
  }

  private group(): Term {
    if (this.take(/\*F(?:AIL)?\)/y)) return anchor("never");
    const verb = this.take(/\*[A-Z:]\w{0,20}/y)?.[0];
    if (verb) unsupported(`the verb (${verb})`);
    if (!this.sees("?")) return this.capture();
    const named = this.take(/\?(?:P?<([a-zA-Z_]\w{0,31})>|'([a-zA-Z_]\w{0,31})')/y);
    if (named) return this.capture(named[1] ?? named[2]);
    const options = this.take(/\?([imsxJUX]*)(?:-([imsxJUX]*))?:/y);
    if (options) return choice(this.enclosed(options));
    if (this.eat("?>")) return { kind: "atomic", body: choice(this.enclosed()) };
    if (this.eat("?|")) return choice(this.enclosed(undefined, true));
    const referred = this.take(/\?P=(\w+)\)/y)?.[1];
    if (referred) return this.reference(referred);
    const called = this.take(/\?(?:R|([+-]?\d+)|(?:&|P>)(\w+))\)/y);
    if (called) return { kind: "call", group: this.groupId(called[1] ?? called[2] ?? "0") };
    if (!this.eat("?(")) return this.look() ?? malformed("(? is followed by nothing that it can open");
    const test = this.condition();
    const [yes = EMPTY, no = EMPTY, extra] = this.enclosed();
    return extra ? malformed("a conditional group has more than two branches") : { kind: "conditional", test, yes, no };
  }
}

/** `pattern` holds one character for each byte. Throws `MalformedPattern`. */
export function parsePattern(pattern: string, multiline: boolean): Pattern {
  // Erlang hands PCRE a C string, which ends at the first zero byte.
  const parser = new Parser(pattern.split("\0", 1)[0] as string);
  parser.flags = multiline ? "m" : "";
  parser.groups[0] = choice(parser.branches());
  if (!parser.atEnd) malformed("a ) closes nothing");
  const parsed = { groups: parser.groups, names: parser.names };
  return isLeftRecursive(parsed) ? malformed("a group calls itself before it has read anything") : parsed;
}
