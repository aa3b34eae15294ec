import { distanceTo, type Outcome, type Sighting } from "../guidance/sightings.js";
import type { Played } from "../play/player.js";
import type { Sequence } from "../play/sequence.js";

/** How each step of a sequence went before a change. One that was added has no entry. */
export type Reference = readonly (Played | undefined)[];

/** To make a comparison come out one way, in the step at an index or after it. */
export interface Aim {
  readonly at: number;
  readonly site: number;
  readonly outcome: Outcome;
}

/** A sequence in which the comparison was made. */
export interface Attempt {
  readonly sequence: Sequence;
  readonly sighting: Sighting;
  readonly distance: number;
}

export function attemptOf(sequence: Sequence, aim: Aim): Attempt | undefined {
  let best: Attempt | undefined;
  for (const sighting of sequence.slice(aim.at).flatMap(({ sightings }) => sightings)) {
    const distance = sighting.site === aim.site ? distanceTo(sighting, aim.outcome) : undefined;
    if (distance !== undefined && (!best || distance < best.distance)) best = { sequence, sighting, distance };
  }
  return best;
}

/** The comparison that most likely made a sequence leave the way that `reference` went, up to the step at `last`. */
export function divergence(reference: Reference, sequence: Sequence, last: number) {
  const refused = sequence.findIndex((played, at) => at <= last && !played.tookEffect && reference[at]?.tookEffect);
  const at = refused < 0 ? last : refused;
  const sightings = sequence[at]?.sightings ?? [];
  const changes = (reference[at]?.sightings ?? []).flatMap((before) => {
    const same = sightings.filter(({ site }) => site === before.site);
    const [now] = same;
    return now && same.every(({ holds }) => holds !== before.holds) ? [{ before, now }] : [];
  });
  const change = sequence[at]?.tookEffect ? changes[0] : changes.at(-1);
  return change && { ...change, aim: { at, site: change.before.site, outcome: change.before.outcome } };
}
