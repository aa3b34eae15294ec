import { isNumeric } from "../../language/arithmetic/decimal.js";
import type { Comparison, Relation } from "../../protocol/contract/watcher.js";
import { isList, type List, ValueMap } from "../../protocol/value/value.js";
import { difference, SMALLEST } from "../steps/numbers.js";
import { type Distances, featureOf, SORTS } from "./features.js";

/** Of two numbers, the left is below, equal or above. Of other values, they are `equal` or `unlike`. */
export const OUTCOMES = { below: -1, equal: 0, above: 1, unlike: 2 } as const;
export type Outcome = (typeof OUTCOMES)[keyof typeof OUTCOMES];

/** One comparison, as it came out once. */
export interface Sighting extends Comparison {
  /** Its place in the code, and what the run began with. */
  readonly site: number;
  readonly outcome: Outcome;
  /** From the right to the left, if both are numbers. To the nearest item, if the right has several. */
  readonly gap: number | undefined;
}

const MOST_ITEMS = 64;

/** The values that the left is asked to be. */
export function wantedBy({ relation, right }: Comparison): List {
  if (relation === "key" && right instanceof ValueMap) return right.keys;
  return relation === "in" && isList(right) ? right : [right];
}

function gapOf(comparison: Comparison): number | undefined {
  const { left, relation, holds } = comparison;
  if (!isNumeric(left)) return undefined;
  const wanted = wantedBy(comparison);
  let nearest: number | undefined;
  for (let at = 0; at < wanted.length && at < MOST_ITEMS; at++) {
    const item = wanted[at];
    const gap = isNumeric(item) ? difference(left, item) : undefined;
    if (gap !== undefined && (nearest === undefined || Math.abs(gap) < Math.abs(nearest))) nearest = gap;
  }
  if (relation !== "key" && relation !== "in") return nearest;
  // 1.0 is not the key 1.
  return holds ? 0 : nearest || undefined;
}

export const isOrdering = (relation: Relation) => relation[0] === "<" || relation[0] === ">";

export function sightingOf(site: number, comparison: Comparison): Sighting {
  const { relation, left, right, holds } = comparison;
  const gap = gapOf(comparison);
  const isEqual = relation === "!=" ? !holds : holds && !isOrdering(relation);
  const outcome = gap === undefined ? (isEqual ? OUTCOMES.equal : OUTCOMES.unlike) : ((Math.sign(gap) || 0) as Outcome);
  return { site, relation, left, right, holds, gap, outcome };
}

export const goalOf = (site: number, outcome: Outcome) => featureOf(SORTS.goal, site, outcome);

const OF_NUMBERS = [OUTCOMES.below, OUTCOMES.equal, OUTCOMES.above];
const OF_OTHERS = [OUTCOMES.equal, OUTCOMES.unlike];

const outcomesOf = ({ gap }: Sighting): readonly Outcome[] => (gap === undefined ? OF_OTHERS : OF_NUMBERS);

export const otherOutcomes = (sighting: Sighting) => outcomesOf(sighting).filter((other) => other !== sighting.outcome);

/** Values that are not numbers count as further apart than any that are, and further still with nothing to match. */
const UNLIKE = 1e301;

export function distanceTo(sighting: Sighting, outcome: Outcome): number {
  if (sighting.outcome === outcome) return 0;
  if (sighting.gap !== undefined) return Math.abs(sighting.gap) + (outcome === OUTCOMES.equal ? 0 : SMALLEST);
  return wantedBy(sighting).some((item) => typeof item === typeof sighting.left) ? UNLIKE : 2 * UNLIKE;
}

export function addGoals(distances: Distances, sighting: Sighting): void {
  for (const outcome of outcomesOf(sighting)) {
    const goal = goalOf(sighting.site, outcome);
    distances.set(goal, Math.min(distances.get(goal) ?? Number.POSITIVE_INFINITY, distanceTo(sighting, outcome)));
  }
}

/** That a comparison's sides were about so far apart. */
export const gapFeature = (site: number, gap: number) =>
  featureOf(SORTS.order, site, Math.sign(gap) * (20 + (Math.log2(Math.abs(gap)) >> 3)));
