import type { Value } from "../../protocol/value/value.js";
import { hashText, mix } from "../random.js";
import { callsOf, type Step, sortOfStep } from "../steps/step.js";
import { featureOf, SORTS } from "./features.js";
import type { States } from "./read-states.js";
import type { Sighting } from "./sightings.js";

/** Where a sequence stands after a step that took effect. */
export interface Standing {
  readonly states: States;
  /** The paths through the code of its last steps, newest first. */
  readonly paths: readonly number[];
  /** How far apart the sides of each comparison in an invariant are. */
  readonly margins: ReadonlyMap<number, number>;
}

/** The roles that the caller and the arguments had before the call, and which of them are one and the same. */
function castOf(step: Step, { roles }: States): number {
  let cast = 0;
  for (const { from, args } of callsOf(step)) {
    const people: Value[] = [from, ...args];
    for (const [at, person] of people.entries()) {
      const role = typeof person === "string" ? roles.get(person) : undefined;
      cast = mix(mix(cast, role ?? 0), typeof person === "string" ? people.indexOf(person) : at);
    }
  }
  return cast;
}

/** An action that eats into an invariant's margin may break it, however wide the margin is yet. */
function marginFeatures(step: Step, before: Standing, after: Standing): number[] {
  const action = hashText(sortOfStep(step));
  const narrowed = [...after.margins].filter(([site, margin]) => margin < (before.margins.get(site) ?? 0));
  return narrowed.map(([site]) => featureOf(SORTS.code, site, action));
}

/** A number that goes up one by one is often a stage, which the code tells from no other. */
function countFeatures({ counts: before }: States, { counts }: States): number[] {
  const risen = [...counts].filter(([count, less]) => before.has(less) && !before.has(count));
  return risen.map(([count]) => featureOf(SORTS.code, count));
}

/** What is new about a step beside the code that it ran: the state that it left, who made it, and what came before. */
export function stepFeatures(step: Step, before: Standing, after: Standing): number[] {
  const [path = 0, previous = 0, earlier = 0] = after.paths;
  const shapes = [...after.states.features].filter((feature) => !before.states.features.has(feature));
  // The path of several calls is nearly always new.
  if ("calls" in step) return shapes;
  const pair = mix(path, previous);
  return [
    ...shapes,
    ...marginFeatures(step, before, after),
    ...countFeatures(before.states, after.states),
    featureOf(SORTS.state, path),
    featureOf(SORTS.state, path, castOf(step, before.states)),
    featureOf(SORTS.state, after.states.outline, hashText(step.kind)),
    featureOf(SORTS.order, pair),
    featureOf(SORTS.order, pair, earlier),
    featureOf(SORTS.order, path, before.states.outline),
  ];
}

/** To get a call of an action accepted. */
export const passingGoal = (call: Step) => featureOf(SORTS.goal, hashText(sortOfStep(call)));

/** A condition may make all its comparisons before it joins them, and then no branch shows that more of them hold. */
export const distanceToPassing = (sightings: readonly Sighting[]) =>
  1 / (1 + sightings.filter(({ holds }) => holds).length);
