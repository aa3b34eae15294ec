import type { Step } from "../steps/step.js";
import type { Played } from "./player.js";

/** Steps as they were played. Only the last can have failed. */
export type Sequence = readonly Played[];

export const stepsOf = (sequence: Sequence): Step[] => sequence.map(({ step }) => step);

export const hasFailed = (sequence: Sequence) => (sequence.at(-1)?.after.failures.length ?? 0) > 0;

export const endsRefused = (sequence: Sequence) => sequence.at(-1)?.tookEffect === false;

export const endsWell = (sequence: Sequence) => sequence.at(-1)?.tookEffect === true && !hasFailed(sequence);

export const effective = (sequence: Sequence) => sequence.filter(({ tookEffect }) => tookEffect);

/** Steps that were refused are no part of the way to the last. */
export const essential = (sequence: Sequence) =>
  sequence.filter(({ tookEffect }, at) => tookEffect || at === sequence.length - 1);
