import { InvalidContract } from "../../protocol/contract/failure.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import type { Template, Written } from "../syntax/origin.js";
import { parse } from "../syntax/parse.js";
import { MAX_SOURCE_BYTES } from "../syntax/tokenize.js";
import { type Span, walk } from "../syntax/tree.js";
import { findUses, MAX_USES, tokensOf, type Use } from "./placeholders.js";
import { refuseMissing, refuseUnknown, sourceOf, templateError, tooLarge } from "./template-errors.js";
import { type Part, quoteCode, type Role, writeFilling } from "./write-filling.js";

interface Segment extends Part {
  readonly from: Written;
  readonly isFilling: boolean;
}

interface FilledTemplate {
  readonly template: Template;
  readonly segments: readonly Segment[];
}

interface FilledInner extends FilledTemplate {
  /** The length of the comments and line ends after its code, in which the rest of its placeholder's line would be lost. */
  readonly trailing: number;
}

/** The bytes that all levels of a nest may write together, and what a segment counts beside its text. */
const MAX_WORK = 10 * MAX_SOURCE_BYTES;
const SEGMENT_BYTES = 100;

/** The values by their bare names, the first use of each name that has none, and the names that have no use. */
export function namesIn(uses: readonly Use[], define: ValueMap) {
  const values = new Map(define.entries().map(([name, value]) => [String(name).replace(/^@/, ""), value]));
  const firstUses = new Map<string, Use>();
  for (const use of uses) if (!firstUses.has(use.name)) firstUses.set(use.name, use);
  const missing = [...firstUses.values()].filter(({ name }) => !values.has(name));
  return { values, missing, unknown: [...values.keys()].filter((name) => !firstUses.has(name)) };
}

/** Fills in one template, with those inside it. */
export class Filler {
  readonly handedOut = new Set<Template>();
  private work = 0;

  /** Only an inner template has a `file`. `isEmbedded` is whether all of it stands in a `#{…}`. */
  fill(own: Template, uses: readonly Use[], values: ReadonlyMap<string, Value>, isEmbedded = false): FilledTemplate {
    const { text, file } = own;
    if (uses.length > MAX_USES) throw tooLarge(`${file ?? "The template"} has over ${MAX_USES} placeholders`);
    const template: { -readonly [Key in keyof Template]: Template[Key] } = { ...own };
    const inner = file === undefined ? undefined : template;
    const roles = rolesIn(text);
    const nested = new Map<string, FilledInner | undefined>();
    const included: Record<string, Template> = {};
    const segments: Segment[] = [];
    let length = 0;
    const add = (segment: Segment) => {
      length += segment.text.length;
      this.work += segment.text.length + SEGMENT_BYTES;
      if (length > MAX_SOURCE_BYTES) throw tooLarge(`The code is over ${MAX_SOURCE_BYTES} bytes long`);
      if (this.work > MAX_WORK) throw tooLarge("The templates are filled into each other too many times");
      if (segment.text !== "" || segments.length === 0) segments.push(segment);
    };
    const copy = (start: number, end: number) =>
      add({ text: text.slice(start, end), from: { start, end, inner }, isFilling: false });

    let copied = 0;
    for (const use of uses) {
      const value = values.get(use.name);
      if (value === undefined) continue;
      copy(copied, use.start);
      copied = use.end;
      const from = { start: use.start, end: use.end, inner };
      const embedded = !use.quoted && (isEmbedded || use.isEmbedded);
      const key = `${use.name} ${embedded}`;
      if (!nested.has(key)) nested.set(key, this.fillInner(use.name, value, embedded));
      const filled = nested.get(key);
      if (filled && !use.quoted) {
        included[use.name] = filled.template;
        for (const segment of filled.segments.slice(0, -1)) add(segment);
        const last = filled.segments.at(-1) as Segment;
        add({ ...last, text: last.text.slice(0, last.text.length - filled.trailing) });
        continue;
      }
      if (filled) {
        this.handedOut.add(filled.template);
        this.work += filled.segments.length * SEGMENT_BYTES;
      }
      const part: Part = filled
        ? { text: quoteCode(filled.segments, text, use.quoted as Span) }
        : writeFilling(value, { ...use, isEmbedded: embedded }, own, roles.get(use.start));
      // With a # before it and a { after it, even empty text would start an interpolation.
      const opens = !part.isLive && use.quoted && (part.text || text.charAt(use.end)).startsWith("{");
      const guard = opens && segments.at(-1)?.text.endsWith("#") ? "\\" : "";
      add({ text: guard + part.text, isLive: part.isLive, from, isFilling: true });
    }
    copy(copied, text.length);
    if (Object.keys(included).length > 0) template.inner = included;
    return { template, segments };
  }

  /** `{ $template, file, define }` is what a client makes of `{ $file, define }`. Undefined for any other value. */
  private fillInner(name: string, value: Value, isEmbedded: boolean): FilledInner | undefined {
    if (!(value instanceof ValueMap)) return undefined;
    const [text, file = `@${name}`, define = ValueMap.EMPTY] = ["$template", "file", "define"].map((key) =>
      value.get(key),
    );
    if (text === undefined && value.get("$file") === undefined) return undefined;
    if (typeof text !== "string" || typeof file !== "string" || !(define instanceof ValueMap)) {
      const message = `The node opens no file. Give @${name} as { "$template": TEXT, "file": NAME, "define": { … } }`;
      throw templateError("invalid-template", message);
    }
    if (text.length > MAX_SOURCE_BYTES) throw tooLarge(`${file} is over ${MAX_SOURCE_BYTES} bytes long`);
    this.work += text.length;
    const [template, uses] = [{ text, file }, findUses(text)];
    const tokens = tokensOf(text);
    // A fault in its tokens would hide its placeholders.
    if (tokens.length === 0) parse(sourceOf(template));
    const { values, missing, unknown } = namesIn(uses, define);
    refuseUnknown(template, unknown, missing);
    refuseMissing(template, missing);
    const last = tokens.findLast(({ kind }) => kind !== "eol" && kind !== "eof");
    return { ...this.fill(template, uses, values, isEmbedded), trailing: text.length - (last?.end ?? 0) };
  }
}

/** By the placeholder's offset. */
function rolesIn(template: string): Map<number, Role> {
  const roles = new Map<number, Role>();
  try {
    const tree = parse(template);
    walk(tree, (node) => {
      // A block's last statement gives its value.
      const statements = node.kind === "block" ? node.statements.slice(0, node === tree ? undefined : -1) : [];
      for (const each of statements) if (each.kind === "placeholder") roles.set(each.start, "statements");
      const only = node.kind === "list" && node.items.length === 1 ? node.items[0] : undefined;
      if (only?.kind === "placeholder") roles.set(only.start, "items");
    });
  } catch (error) {
    // It may parse once it is filled in, as `fun @NAME()` does.
    if (!(error instanceof InvalidContract)) throw error;
  }
  return roles;
}
