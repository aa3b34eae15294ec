import type { StepSource } from "../draw/step-source.js";
import type { Sequence } from "../play/sequence.js";
import type { Random } from "../random.js";
import type { Solver } from "../solve/solver.js";
import type { Step } from "../steps/step.js";
import type { Contracts } from "../world/contracts.js";
import type { World } from "../world/world.js";

/** A run, as its tactics see it. All that they play is noted. */
export interface Searching {
  readonly world: World;
  readonly random: Random;
  /** It has done its share of work. */
  readonly isSpent: boolean;
  /** It must end, even if it is on the way to something. */
  readonly isExhausted: boolean;
  hasReached(feature: number): boolean;
  /** Gives nothing if the steps would take too long. */
  play(steps: readonly Step[]): Promise<Sequence>;
  contractsAfter(sequence: Sequence): Contracts;
  stepsAfter(sequence: Sequence): StepSource;
  /** Steps before the index `from` stay as they are. */
  solver(tries: number, from?: number): Solver;
}

/** It may give a sequence as good as `base` to go on from. */
export type Tactic = (run: Searching, base: Sequence) => Promise<void> | Promise<Sequence | undefined>;

export const LONGEST_SEQUENCE = 600;
