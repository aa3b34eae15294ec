import { lazyRequire } from "./lazy.js";

const levenshtein = lazyRequire<typeof import("fastest-levenshtein")>("fastest-levenshtein");

/** Nobody types a longer name, and the distance between two words costs the product of their lengths. */
const MAX_WORD_LENGTH = 100;

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function suggest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > MAX_WORD_LENGTH) return undefined;
  let best: string | undefined;
  let bestDistance = Math.max(word.length > 3 ? 2 : 1, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = levenshtein().distance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** ` Did you mean "x"?` to append to a sentence, or nothing. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const match = suggest(word, candidates);
  return match === undefined ? "" : ` Did you mean "${match}"?`;
}
