import type { Random } from "../random.js";

const ATOM = /\\[pP]\{\w+\}|\\x[0-9a-f]{2}|\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|\((?:\?(?:P?<\w+>|[a-z]*:?))?|./isy;
const REPEAT = /(?:([*+?])|\{(\d+)(,\d*)?\})[?+]?/y;
const ANCHOR = /^(?:[\^$]|\\[AzZbB])$/;
const CHARACTERS = [
  ..."abcdefxyzABCDEFXYZ0123456789ghijklmnopqrstuvwGHIJKLMNOPQRSTUVW -_.:/@#$%&*+=!?,;'\"()[]{}<>|\\^~\n\t",
];
const MOST_REPEATS = 1000;

function characterFor(atom: string, random: Random): string {
  if (ANCHOR.test(atom)) return "";
  if (atom.length === 1 && atom !== ".") return atom;
  try {
    const pattern = new RegExp(atom);
    return random.pick(CHARACTERS.filter((character) => pattern.test(character))) ?? "a";
  } catch {
    // A class that only the real node's expressions have.
    return "a";
  }
}

/** A text that a regular expression is likely to match. It knows classes, groups, alternatives and repeats. */
export function matchingText(pattern: string, random: Random): string {
  let at = 0;
  const take = (expression: RegExp) => {
    expression.lastIndex = at;
    const found = expression.exec(pattern);
    if (found) at = expression.lastIndex;
    return found;
  };
  const repeats = () => {
    const [found, sign, least = sign === "+" ? "1" : "0", most] = take(REPEAT) ?? [];
    if (!found) return 1;
    const spare = sign === "?" ? 1 : sign || most === "," ? 3 : most ? Number(most.slice(1)) - Number(least) : 0;
    return Math.min(MOST_REPEATS, Number(least) + random.between(0, Math.min(spare, 3)));
  };
  const group = (): (() => string) => {
    const alternatives: (() => string)[][] = [[]];
    for (let atom = take(ATOM)?.[0]; atom !== undefined && atom !== ")"; atom = take(ATOM)?.[0]) {
      const text = atom;
      if (text === "|") alternatives.push([]);
      else {
        const make = text.startsWith("(") ? group() : () => characterFor(text, random);
        const length = repeats();
        alternatives.at(-1)?.push(() => Array.from({ length }, make).join("").slice(0, MOST_REPEATS));
      }
    }
    return () => (random.pick(alternatives) ?? []).map((make) => make()).join("");
  };
  return group()();
}
