import { labelOf } from "../../engine/trace/entry.js";
import { shortAddress } from "../../engine/trace/format-trace.js";
import { type Excuse, excuseOf, isTrigger } from "../play/failures.js";
import type { Played } from "../play/player.js";
import { callsOf } from "../steps/step.js";
import type { World } from "../world/world.js";

/** How one action, trigger or hand-written step fared. */
export interface Count {
  readonly contract?: string;
  readonly action: string;
  accepted: number;
  refused: number;
  /** Of the runs that could not do their work, through no fault of the contract. */
  readonly excused: Record<Excuse, number>;
  /** By how often. Kept only until it first gets through. */
  readonly refusals: Map<string, number>;
}

export type Tally = Map<string, Count>;

const MOST_REASONS = 50;

export function countOf(tally: Tally, contract: string | undefined, action: string): Count {
  const key = `${contract} ${action}`;
  let count = tally.get(key);
  if (!count) {
    count = { contract, action, accepted: 0, refused: 0, excused: { fee: 0, network: 0 }, refusals: new Map() };
    tally.set(key, count);
  }
  return count;
}

function addReason({ accepted, refusals }: Count, reason: string, times: number): void {
  if (accepted === 0 && (refusals.size < MOST_REASONS || refusals.has(reason)))
    refusals.set(reason, (refusals.get(reason) ?? 0) + times);
}

function addVerdict(count: Count, refusal: string | undefined): void {
  if (refusal === undefined) count.accepted++;
  else {
    count.refused++;
    addReason(count, refusal, 1);
  }
}

export function tallyStep(tally: Tally, world: World, { step, refusals, traces }: Played): void {
  if (step.kind === "custom") addVerdict(countOf(tally, undefined, step.name), refusals[0]);
  for (const [at, { contract, action, args }] of callsOf(step).entries())
    addVerdict(countOf(tally, contract, labelOf(action, args.length)), refusals[at]);
  for (const trace of traces) {
    for (const run of trace) {
      if (run.kind !== "run" || !(isTrigger(run) || run.http.length > 0)) continue;
      const count = countOf(tally, world.nameOf(run.chain) ?? shortAddress(run.chain), run.label);
      const excuse = excuseOf(run, trace);
      if (excuse) count.excused[excuse]++;
      if (!isTrigger(run)) continue;
      const declined = run.status === "declined" ? "Its condition did not pass" : undefined;
      addVerdict(count, excuse === "fee" ? "The contract could not pay the fee" : (run.error?.message ?? declined));
    }
  }
}

export function addTally(total: Tally, tally: Tally): void {
  for (const { contract, action, accepted, refused, excused, refusals } of tally.values()) {
    const count = countOf(total, contract, action);
    count.accepted += accepted;
    count.refused += refused;
    count.excused.fee += excused.fee;
    count.excused.network += excused.network;
    for (const [reason, times] of refusals) addReason(count, reason, times);
  }
}
