import { lazy } from "../../support/lazy.js";
import type { Budget } from "../arithmetic/budget.js";
import { chargeText } from "./costs.js";

const segmenter = lazy(() => new Intl.Segmenter("en", { granularity: "grapheme" }));

/** Below the combining marks, only CR LF joins two characters. */
const MAY_JOIN = /[\u0300-\uffff]|\r\n/;
/** The segmenter copies its whole input for each segment, so it gets a little at a time. */
const WINDOW = 128;
const SEGMENTER_STEPS = 400;
const SEGMENT_STEPS = 30;
/** Since Unicode 15.1 a virama joins two consonants. To the real node it is a mark like any other. */
const VIRAMA = /\u094d|\u09cd|\u0acd|\u0b4d|\u0c4d|\u0d4d|\u1039|\u17d2|\u1a60|\u1b44|\u1bab|\ua9c0|\uaaf6/g;
const PLAIN_MARK = "\u0301";

export function countGraphemes(source: string, budget: Budget): number {
  chargeText(budget, source.length);
  if (!MAY_JOIN.test(source)) return source.length;
  budget.charge(SEGMENTER_STEPS);
  const text = source.replace(VIRAMA, PLAIN_MARK);
  let count = 0;
  let start = 0;
  let width = WINDOW;
  for (;;) {
    let end = Math.min(text.length, start + width);
    if ((text.codePointAt(end - 1) as number) > 0xffff) end++;
    const starts: number[] = [];
    for (const { index } of segmenter().segment(text.slice(start, end))) {
      budget.charge(SEGMENT_STEPS + (width >>> 7));
      starts.push(index);
    }
    if (end === text.length) return count + starts.length;
    // The last segment may go on past the window, so it opens the next one.
    count += starts.length - 1;
    start += starts.at(-1) as number;
    width = starts.length === 1 ? width * 2 : WINDOW;
  }
}
