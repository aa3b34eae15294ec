import { InvalidContract } from "../../protocol/contract/failure.js";
import { parse } from "../syntax/parse.js";
import { lineStartsOf, Source } from "../syntax/source.js";
import { type Node, statementsOf } from "../syntax/tree.js";

/** Each attempt parses all of the text, so a long one gets fewer. */
const MAX_ATTEMPTS = 8;
const MAX_CHARACTERS_PARSED = 1_000_000;

interface Recovered {
  readonly text: string;
  readonly statements: readonly Node[];
}

/**
 * The statements of a source that is being typed. Lines that do not parse are left out, and offsets are kept. The
 * cursor's line is suspected first, since an open quote or bracket shows as a fault only further on.
 */
export function recoverStatements(written: string, cursor?: number): Recovered {
  const whole = attempt(written, 1);
  if (whole) return whole;
  const suspected = cursor !== undefined && attempt(withoutLine(written, new Source(written).lineOf(cursor)), 1);
  return suspected || (attempt(written, MAX_ATTEMPTS) ?? { text: written, statements: [] });
}

function attempt(written: string, attempts: number): Recovered | undefined {
  let text = written;
  for (let made = 0; made < attempts && made * text.length < MAX_CHARACTERS_PARSED; made++) {
    try {
      return { text, statements: statementsOf(parse(text)) };
    } catch (error) {
      if (!(error instanceof InvalidContract)) throw error;
      const [{ message = "", location } = {}] = error.diagnostics;
      text = message.endsWith('no closing "end"') ? `${text}\nend` : withoutLine(text, location?.line ?? 1);
    }
  }
  return undefined;
}

/** A fault that shows at an `end` or at the end of the text lies in the last line of code before it. */
function withoutLine(text: string, line: number): string {
  const starts = lineStartsOf(text);
  const textOf = (each: number) => text.slice(starts[each - 1], (starts[each] ?? text.length + 1) - 1);
  let faulty = line;
  while (faulty > 1 && /^(?:end|else)?$/.test(textOf(faulty).trim())) faulty--;
  const old = textOf(faulty);
  // Its block stays, so that the `end` has something to close.
  const kept = /\sdo$/.test(old.trimEnd()) && old.length >= 7 ? "if 1 do" : "";
  const start = starts[faulty - 1] as number;
  return text.slice(0, start) + kept.padEnd(old.length) + text.slice(start + old.length);
}
