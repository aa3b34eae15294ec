import type { List, Value } from "../../protocol/value/value.js";
import type { Run } from "../run.js";
import { asText, describe } from "./arguments.js";
import { checkTextLength, fromBytes, toBytes } from "./costs.js";
import type { LibraryModule } from "./definition.js";
import { compilePattern, type Program } from "./regex/compile.js";
import { type Match, Matcher } from "./regex/matcher.js";
import { parsePattern } from "./regex/parse.js";
import { MalformedPattern } from "./regex/tree.js";
import { ANY_LIST, text } from "./signature.js";

const CACHED_PATTERNS = 128;
const CACHED_SIZE = 1_000;
const STEPS_PER_PATTERN_BYTE = 50;
const programs = new Map<string, Program>();

/** The charge is the same whether or not the cache had it, so that a run's budget does not depend on earlier runs. */
function programFor(run: Run, pattern: string, multiline: boolean): Program {
  run.charge(pattern.length * STEPS_PER_PATTERN_BYTE);
  const key = `${Number(multiline)}${pattern}`;
  const cached = programs.get(key);
  if (cached) {
    run.charge(cached.size);
    return cached;
  }
  const program = compilePattern(parsePattern(toBytes(run, pattern).toString("latin1"), multiline), run);
  if (programs.size >= CACHED_PATTERNS) programs.clear();
  if (program.size + pattern.length <= CACHED_SIZE) programs.set(key, program);
  return program;
}

interface Search {
  readonly subject: Buffer;
  readonly matcher: Matcher;
}

/** Undefined for a malformed pattern, which on the real node matches nothing. */
function prepare(run: Run, name: string, value: Value, pattern: Value, multiline = false): Search | undefined {
  const subject = toBytes(run, asText(value, `The text of ${name}`));
  try {
    const program = programFor(run, asText(pattern, `The pattern of ${name}`), multiline);
    return { subject, matcher: new Matcher(program, subject, run) };
  } catch (error) {
    if (!(error instanceof MalformedPattern)) throw error;
    run.charge(400);
    run.warn(
      "malformed-regex",
      `The pattern ${describe(pattern)} matches nothing, because it is malformed: ${error.message}.`,
      'Patterns are PCRE. In a string a backslash is doubled, as in "\\\\(".',
    );
    return undefined;
  }
}

/** The match, then its groups up to the last one that took part. */
function captures(run: Run, subject: Buffer, match: Match): string[] {
  const texts: string[] = [];
  const last = match.findLastIndex((position) => position >= 0);
  let length = 0;
  for (let slot = 0; slot < last; slot += 2) {
    const bytes = subject.subarray(match[slot], match[slot + 1]);
    length += bytes.length;
    checkTextLength(length);
    run.charge(15);
    texts.push(fromBytes(run, bytes));
  }
  return texts;
}

// `name` is what the contract called.

export function matches(run: Run, name: string, value: Value, pattern: Value): boolean {
  return prepare(run, name, value, pattern)?.matcher.search(0) !== undefined;
}

export function extract(run: Run, name: string, value: Value, pattern: Value): string {
  const search = prepare(run, name, value, pattern);
  const match = search?.matcher.search(0);
  if (!search || !match) return "";
  const [whole = "", ...groups] = captures(run, search.subject, match);
  if (groups.length === 0) return whole;
  run.warn(
    "regex-extract-group",
    `${name} gives "" although the pattern matches, because a capture group took part.`,
    "Group with (?:…), or read the groups with Regex.scan.",
  );
  return "";
}

function scan(run: Run, value: Value, pattern: Value): List {
  const search = prepare(run, "Regex.scan", value, pattern, true);
  if (!search) return [];
  const { subject, matcher } = search;
  const found: Value[] = [];
  const keep = (match: Match) => {
    const groups = captures(run, subject, match).slice(1);
    found.push(groups.length === 1 ? (groups[0] as string) : groups);
    return (match[1] as number) - (match[0] as number);
  };
  for (let from = 0; from <= subject.length; ) {
    const match = matcher.search(from);
    if (!match) break;
    let length = keep(match);
    // After an empty match Erlang looks for a longer one at the same offset, and only then moves on.
    const longer = length > 0 ? undefined : matcher.searchNonEmptyAt(from);
    if (longer) length = keep(longer);
    from = Math.max(from + 1, (match[0] as number) + Math.max(1, length));
  }
  return found;
}

const PARAMETERS = [text("text"), text("pattern")];

export const REGEX: LibraryModule = [
  {
    name: "match?",
    parameters: PARAMETERS,
    returns: "boolean",
    call: (run, value, pattern) => matches(run, "Regex.match?", value, pattern),
  },
  {
    name: "extract",
    parameters: PARAMETERS,
    returns: "string",
    call: (run, value, pattern) => extract(run, "Regex.extract", value, pattern),
  },
  { name: "scan", parameters: PARAMETERS, returns: ANY_LIST, call: scan },
];
