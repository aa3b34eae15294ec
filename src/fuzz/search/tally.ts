import { labelOf, type RunEntry, type Trace } from "../../engine/trace/entry.js";
import { isAddress } from "../../protocol/address.js";
import { ValueMap } from "../../protocol/value/value.js";
import { causeOf, contractAt, type Excuse, excuseOf, isTrigger } from "../play/failures.js";
import type { Played } from "../play/player.js";
import { type Call, callsOf, LATEST } from "../steps/step.js";
import type { World } from "../world/world.js";

/** How one action, trigger or hand-written step fared. */
export interface Count {
  readonly contract?: string;
  readonly action: string;
  accepted: number;
  refused: number;
  /** How often it ran for another contract's call, or for a hand-written step's. */
  relayed: number;
  /** Of the runs that could not do their work, through no fault of the contract. */
  readonly excused: Record<Excuse, number>;
  /** By how often. Kept only until it first gets through. */
  readonly refusals: Map<string, number>;
  /** The addresses under which it looked for its payment. The empty text is its own genesis address. */
  readonly payees: Set<string>;
}

export type Tally = Map<string, Count>;

const MOST_REASONS = 50;
const MOST_PAYEES = 8;

export function countOf(tally: Tally, contract: string | undefined, action: string): Count {
  const key = `${contract} ${action}`;
  let count = tally.get(key);
  if (!count) {
    const excused = { fee: 0, network: 0 };
    count = { contract, action, accepted: 0, refused: 0, relayed: 0, excused, refusals: new Map(), payees: new Set() };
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

function addPayee({ payees }: Count, payee: string): void {
  if (payees.size < MOST_PAYEES) payees.add(payee);
}

/** A map whose one key is the address that was paid is that of the call's transfers. */
function notePayees(count: Count, { payee }: Call, { traces, sightings }: Played): void {
  const run = traces[0]?.find((entry) => entry.kind === "run");
  if (!run) return;
  const paid = payee === LATEST ? run.address : (payee ?? run.chain);
  for (const { relation, left, right } of sightings) {
    if (relation !== "key" || !(right instanceof ValueMap) || right.size !== 1 || right.keys[0] !== paid) continue;
    if (typeof left === "string" && isAddress(left))
      addPayee(count, left === run.chain ? "" : left === run.address ? LATEST : left);
  }
}

function tallyRun(count: Count, run: RunEntry, trace: Trace, { isUnpayable }: Played): void {
  const excuse = excuseOf(run, trace);
  if (excuse && !isUnpayable) count.excused[excuse]++;
  if (!isTrigger(run)) return;
  const declined = run.status === "declined" ? "Its condition did not pass" : undefined;
  addVerdict(count, excuse === "fee" ? "The contract could not pay the fee" : (run.error?.message ?? declined));
}

export function tallyStep(tally: Tally, world: World, played: Played): void {
  const { step, refusals, traces, after, isUnfit } = played;
  if (isUnfit) return;
  if (step.kind === "custom") addVerdict(countOf(tally, undefined, step.name), refusals[0]);
  // Any of its calls may be why a bundle is refused.
  for (const [at, call] of step.kind === "bundle" && refusals[0] ? [] : callsOf(step).entries()) {
    const count = countOf(tally, call.contract, labelOf(call.action, call.args.length));
    addVerdict(count, refusals[at]);
    if (step.kind === "call") notePayees(count, call, played);
  }
  for (const trace of traces) {
    for (const run of trace) {
      if (run.kind !== "run") continue;
      const count = () => countOf(tally, contractAt(world, after.contracts, run.chain).name, run.label);
      if (isTrigger(run) || run.http.length > 0) tallyRun(count(), run, trace, played);
      const cause =
        run.trigger === "transaction" && run.status === "succeeded" && !run.retry ? causeOf(run, trace) : undefined;
      if (cause?.status === "accepted" && (cause.source === "generated" || step.kind === "custom")) count().relayed++;
    }
  }
}

export function addTally(total: Tally, tally: Tally): void {
  for (const { contract, action, accepted, refused, relayed, excused, refusals, payees } of tally.values()) {
    const count = countOf(total, contract, action);
    count.accepted += accepted;
    count.refused += refused;
    count.relayed += relayed;
    count.excused.fee += excused.fee;
    count.excused.network += excused.network;
    for (const [reason, times] of refusals) addReason(count, reason, times);
    for (const payee of payees) addPayee(count, payee);
  }
}
