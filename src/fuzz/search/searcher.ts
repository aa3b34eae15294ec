import type { Player } from "../play/player.js";
import { Corpus } from "./corpus.js";
import { run } from "./run.js";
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

export function localSearcher(player: Player): Searcher {
  const corpus = new Corpus();
  return ({ seed, index, news }) => {
    for (const result of news) learn(corpus, result);
    return run(player, corpus, seed, index);
  };
}
