import { LRUCache } from "lru-cache";
import { isNumeric } from "../../language/arithmetic/decimal.js";
import type { Activation, Comparison, Site, Watcher } from "../../protocol/contract/watcher.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { hashText, mix } from "../random.js";
import { patternOf } from "../world/source-clues.js";
import { type Distances, featureOf, roughly, SORTS } from "./features.js";
import { addGoals, gapFeature, goalOf, type Sighting, sightingOf } from "./sightings.js";

const FUNDS_FIELDS: ReadonlyMap<Value, "uco" | "tokens"> = new Map([
  ["uco_transfers", "uco"],
  ["uco_movements", "uco"],
  ["token_transfers", "tokens"],
  ["token_movements", "tokens"],
] as const);

export const assetOfField = (field: Value | undefined) => FUNDS_FIELDS.get(field ?? null);

/** That an action looked at what it was sent. `label` is as `buy/1`. */
export const readsFundsFeature = (contract: string, label: string, asset: "uco" | "tokens") =>
  featureOf(SORTS.code, hashText(`${contract} ${label} ${asset}`));

const DIVISIONS: ReadonlySet<string> = new Set(["/", "Math.rem"]);
const TRANSFERS: ReadonlySet<string> = new Set(["Contract.add_uco_transfer", "Contract.add_token_transfer"]);
/** A run that goes on longer is in a loop, and listening to the rest would only slow it. */
const MOST_STATEMENTS = 5000;
const CALL_TITLE = /^(?:actions|condition) (transaction|\S+\/\d+)$/;

/** What scripts did in one step. */
export interface Heard {
  /** The features other than goals. One may stand twice. */
  readonly reached: readonly number[];
  readonly distances: Distances;
  /** The features of the branches that it took. */
  readonly turns: readonly number[];
  /** For each way that each comparison came out, the nearest miss. In the order in which they first happened. */
  readonly sightings: Sighting[];
}

/** Turns what scripts do into features. `onClock` hears when a function or a trigger asks for the time. */
export class Listener implements Watcher {
  private readonly sourceHashes = new LRUCache<string, number>({
    max: 100,
    memoMethod: (code) => hashText(patternOf(code)),
  });
  private source = { code: "", hash: 0 };
  private reached: number[] = [];
  private sightings = new Map<number, Sighting>();
  private turns = new Set<number>();
  private counts = new Map<number, number>();
  /** Of the declaration that the run began with, since a shared function does other things for each caller. */
  private context = 0;
  private call: { readonly contract: string; readonly label: string } | undefined;
  private statementsLeft = MOST_STATEMENTS;
  private lastValue: Value = null;

  constructor(private readonly onClock: () => void) {}

  /** A hash of the branches taken since `take`, whatever their order and number. */
  get path(): number {
    return [...this.turns].reduce((sum, turn) => (sum + turn) | 0, 0);
  }

  /** How many comparisons it has sighted since `take`. */
  get sighted(): number {
    return this.sightings.size;
  }

  /** How far apart the numbers were in the comparisons after the first so many. */
  marginsAfter(count: number): Map<number, number> {
    const margins = new Map<number, number>();
    for (const { site, gap } of [...this.sightings.values()].slice(count))
      if (gap !== undefined) margins.set(site, Math.abs(gap));
    return margins;
  }

  has(feature: number): boolean {
    return this.reached.includes(feature);
  }

  reach(feature: number): void {
    this.reached.push(feature);
  }

  take(): Heard {
    const { reached } = this;
    const [turns, sightings] = [[...this.turns], [...this.sightings.values()]];
    const distances: Distances = new Map();
    for (const sighting of sightings) {
      addGoals(distances, sighting);
      if (sighting.gap) reached.push(gapFeature(sighting.site, sighting.gap));
    }
    this.counts.forEach((count, statement) => {
      reached.push(featureOf(SORTS.code, statement));
      if (count > 1) reached.push(featureOf(SORTS.order, statement, roughly(count)));
    });
    this.clear();
    return { reached: reached.concat(turns), distances, turns, sightings };
  }

  clear(): void {
    this.reached = [];
    if (this.turns.size > 0) this.turns = new Set();
    if (this.sightings.size > 0) this.sightings = new Map();
    if (this.counts.size > 0) this.counts = new Map();
  }

  entered(site: Site, { depth, contract, title }: Activation): void {
    if (depth > 0) return;
    const label = CALL_TITLE.exec(title)?.[1];
    this.call = label === undefined ? undefined : { contract, label };
    this.statementsLeft = MOST_STATEMENTS;
    this.context = this.hashOf(site);
    this.turns.add(featureOf(SORTS.code, this.context));
  }

  statement(site: Site): void {
    if (--this.statementsLeft < 0) return;
    const place = this.placeOf(site);
    this.counts.set(place, (this.counts.get(place) ?? 0) + 1);
  }

  branched(site: Site, isTruthy: boolean): void {
    if (this.statementsLeft < 0) return;
    this.turns.add(featureOf(SORTS.code, this.placeOf(site), isTruthy ? -1 : -2));
  }

  compared(site: Site, comparison: Comparison): void {
    if (this.statementsLeft < 0) return;
    const { relation, left, right, holds } = comparison;
    const place = this.placeOf(site);
    if (relation === "key") {
      this.turns.add(featureOf(SORTS.code, place, holds ? -3 : -4));
      const asset = assetOfField(left);
      if (asset && this.call && !site.text.startsWith("contract."))
        this.reach(readsFundsFeature(this.call.contract, this.call.label, asset));
      // No input chooses the name after a dot.
      if (site.kind === "lookup") return;
    }
    if (relation === "between" && isList(right)) {
      for (const [end, bound] of right.entries())
        this.sight(mix(place, end), { relation: end ? "<=" : ">=", left, right: bound, holds });
    } else this.sight(place, comparison);
  }

  /** A trigger or an invariant fails if it divides by zero or sends nothing, so those count as comparisons. */
  evaluated(site: Site, value: Value): void {
    if (this.call) return;
    if (site.name === "Time.now") this.onClock();
    if (this.statementsLeft < 0) return;
    const operand = this.lastValue;
    this.lastValue = site.kind === "constant" ? null : value;
    if (operand === null) return;
    const { name } = site;
    const left = TRANSFERS.has(name) && operand instanceof ValueMap ? operand.get("amount") : operand;
    if (isNumeric(left) && (DIVISIONS.has(name) || TRANSFERS.has(name)))
      this.sight(this.placeOf(site), { relation: "==", left, right: 0n, holds: false });
  }

  sight(place: number, comparison: Comparison): void {
    const sighting = sightingOf(place, comparison);
    const goal = goalOf(place, sighting.outcome);
    const earlier = this.sightings.get(goal)?.gap;
    if (earlier === undefined || Math.abs(sighting.gap ?? 0) < Math.abs(earlier)) this.sightings.set(goal, sighting);
  }

  private placeOf(site: Site): number {
    return mix(this.context, this.hashOf(site));
  }

  /** Code that is filled in anew with other constants is not new code. */
  private hashOf({ code, id }: Site): number {
    if (code !== this.source.code) this.source = { code, hash: this.sourceHashes.memo(code) };
    return mix(this.source.hash, id);
  }
}
