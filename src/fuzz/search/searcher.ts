import type { Corpus } from "./corpus.js";
import type { RunResult } from "./run-log.js";
import { addTally } from "./tally.js";

export interface Assignment {
  readonly seed: number;
  readonly index: number;
  /** The results that this run must know, and that its searcher has not had yet. */
  readonly news: readonly RunResult[];
}

/** Makes runs, one after another, in this thread or in another. */
export type Searcher = (assignment: Assignment) => Promise<RunResult>;

export function learn(corpus: Corpus, { beginning, discoveries, turns, tally }: RunResult): void {
  if (beginning) corpus.noteRun(beginning);
  addTally(corpus.tally, tally);
  corpus.noteTurns(turns);
  for (const discovery of discoveries) corpus.add(discovery);
}
