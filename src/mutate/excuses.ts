import { Source } from "../language/syntax/source.js";
import { wordsOf } from "../language/template/match-template.js";
import { DevnodeError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { type Change, KINDS } from "./changes.js";

const EXCUSE = /#[ \t]*no-mutate(?![\w-])([^:\n]*):?(.*)/g;

/**
 * Reads the comments `# no-mutate KINDS: REASON`. One after code is for its own line, and any other for the next line
 * of code. The result gives the reason for which a change is excused, if it is.
 */
export function readExcuses(text: string, file: string): (change: Change) => string | undefined {
  const source = new Source(text);
  const words = wordsOf(text);
  const excuses = words.flatMap((word, position) => {
    const from = words[position - 1]?.end ?? 0;
    return Array.from(text.slice(from, word.start).matchAll(EXCUSE), ({ 1: names = "", 2: reason = "", index }) => {
      const own = source.lineOf(from + index);
      const kinds = names.split(/[\s,]+/).filter(Boolean);
      const unknown = kinds.find((name) => !KINDS.some((kind) => kind === name));
      if (unknown !== undefined) {
        const advice = didYouMean(unknown, KINDS) || ' Write "# no-mutate: REASON", or "# no-mutate edge: REASON".';
        throw new DevnodeError("invalid_comment", `${file}:${own}: "${unknown}" is no kind of change.${advice}`);
      }
      const followsCode = position > 0 && source.lineOf(from - 1) === own;
      return { line: followsCode ? own : source.lineOf(word.start), kinds, reason: reason.trim() };
    });
  });
  return ({ kind, start }) => {
    const own = source.lineOf(start);
    return excuses.find(({ line, kinds }) => line === own && (kinds.length === 0 || kinds.includes(kind)))?.reason;
  };
}
