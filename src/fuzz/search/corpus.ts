import { SORTS, type Sort, sortOf } from "../guidance/features.js";
import type { Random } from "../random.js";
import type { Step } from "../steps/step.js";
import type { Tally } from "./tally.js";

/** A sequence whose last step came nearer to some features than any before it, or as near with less work. */
export interface Discovery {
  readonly steps: readonly Step[];
  readonly cost: number;
  /** Whether its last step did. */
  readonly tookEffect: boolean;
  /** The action, if its last step is a call. */
  readonly action?: string;
  /** Of the branches that its steps took, the one that the search had taken least. */
  readonly rarestTurn: number;
  readonly distances: readonly (readonly [feature: number, distance: number])[];
}

/** Where a run began: at a sequence, and perhaps to reach a goal. */
export interface Beginning {
  readonly entry: number;
  readonly goal?: number;
}

interface Entry extends Omit<Discovery, "distances"> {
  readonly id: number;
  /** How many features of each sort it is the best way to. Under `goal` are those that it only comes near. */
  readonly held: [number, number, number, number];
  runs: number;
}

export interface Best {
  readonly distance: number;
  readonly cost: number;
}

interface BestEntry extends Best {
  readonly entry: Entry;
  /** The runs that set out for it since it last came much nearer. */
  readonly attempts: { count: number };
}

const SHARES: readonly (readonly [Sort, number])[] = [
  [SORTS.code, 33],
  [SORTS.goal, 27],
  [SORTS.state, 30],
  [SORTS.order, 10],
];
const EXAMPLES_PER_ACTION = 200;
/** Beyond this, only code and goals are news, so that memory and the time to choose stay bounded. */
const MOST_ENTRIES = 20_000;

export const isBetter = (distance: number, cost: number, best: Best | undefined) =>
  !best || distance < best.distance || (distance === best.distance && cost < best.cost * 0.9);

const sortHeld = (feature: number, distance: number) =>
  sortOf(feature) === SORTS.goal && distance === 0 ? SORTS.code : sortOf(feature);

/** The best known way to each feature. Those that take in the same runs in the same order are the same. */
export class Corpus {
  readonly tally: Tally = new Map();
  private readonly bestEntries = new Map<number, BestEntry>();
  private readonly openGoals = new Map<number, BestEntry>();
  private readonly entries = new Map<number, Entry>();
  private readonly examples = new Map<string, Entry[]>();
  private readonly turns = new Map<number, number>();
  private added = 0;

  get size(): number {
    return this.entries.size;
  }

  isNews(feature: number, distance: number, cost: number): boolean {
    const bestEntry = this.bestEntries.get(feature);
    if (!bestEntry && this.entries.size >= MOST_ENTRIES && sortOf(feature) >= SORTS.state) return false;
    return isBetter(distance, cost, bestEntry);
  }

  distanceTo(feature: number): number | undefined {
    return this.bestEntries.get(feature)?.distance;
  }

  timesTaken(turn: number): number {
    return this.turns.get(turn) ?? 0;
  }

  /** More for an action with goals left that were seldom tried, and less for one that only ever refuses. */
  actionWeights(): Map<string, number> {
    const unreached = new Map<string | undefined, number>();
    for (const { entry, attempts } of this.openGoals.values())
      unreached.set(entry.action, (unreached.get(entry.action) ?? 0) + 1 / (1 + attempts.count));
    const most = Math.max(...Array.from(this.tally.values(), ({ accepted }) => accepted));
    const weights = new Map<string, number>();
    for (const [action, { accepted, refused }] of this.tally) {
      const rarity = Math.min(3, Math.sqrt((20 + most) / (20 + accepted)));
      const hope = accepted > 0 ? 1 : Math.max(0.03, 1 / (1 + refused / 30));
      weights.set(action, rarity * hope * Math.sqrt(1 + (unreached.get(action) ?? 0)));
    }
    return weights;
  }

  noteTurns(turns: ReadonlyMap<number, number>): void {
    for (const [turn, times] of turns) this.turns.set(turn, this.timesTaken(turn) + times);
  }

  noteRun({ entry: id, goal }: Beginning): void {
    const entry = this.entries.get(id);
    const open = goal === undefined ? undefined : this.openGoals.get(goal);
    if (open) open.attempts.count++;
    else if (entry) entry.runs++;
  }

  add({ distances, ...discovery }: Discovery): void {
    const entry: Entry = { ...discovery, id: this.added++, held: [0, 0, 0, 0], runs: 0 };
    for (const [feature, distance] of distances) {
      if (this.isNews(feature, distance, entry.cost)) this.hand(feature, distance, entry);
    }
    if (!entry.action || !entry.tookEffect || !this.entries.has(entry.id)) return;
    const examples = this.examples.get(entry.action) ?? [];
    this.examples.set(entry.action, [...examples.slice(1 - EXAMPLES_PER_ACTION), entry]);
  }

  /** Those that were tried least, cost least and go where few others do are chosen most. */
  choose(random: Random): (Beginning & { readonly steps: readonly Step[] }) | undefined {
    const weightOf = (runs: number, { cost, rarestTurn }: Entry) =>
      1 / ((1 + runs) * (10 + this.timesTaken(rarestTurn)) * (1 + cost / 8) ** 1.5);
    // However long the way to a goal is, it gets one try.
    const weightOfGoal = ({ attempts: { count }, entry }: BestEntry) =>
      weightOf(count ** 2, count > 0 ? entry : { ...entry, cost: Math.min(entry.cost, 8) });
    const [sort = SORTS.code] = random.weighted(SHARES, ([, share]) => share) ?? [];
    const [goal, open] =
      (sort === SORTS.goal && random.weighted([...this.openGoals], ([, bestEntry]) => weightOfGoal(bestEntry))) || [];
    const entry =
      open?.entry ??
      random.weighted([...this.entries.values()], (each) =>
        each.held[sort] > 0 ? weightOf(each.runs, each) * (each.tookEffect ? 1 : 0.05) : 0,
      );
    return entry && { entry: entry.id, goal, steps: entry.steps };
  }

  /** A sequence that ends with an accepted call of the action. */
  example(action: string, random: Random): readonly Step[] | undefined {
    return random.pick(this.examples.get(action) ?? [])?.steps;
  }

  /** Sequences that together run all the code that was reached. */
  covering(): (readonly Step[])[] {
    return [...this.entries.values()].filter(({ held }) => held[SORTS.code] > 0).map(({ steps }) => steps);
  }

  private hand(feature: number, distance: number, entry: Entry): void {
    const former = this.bestEntries.get(feature);
    const attempts = former?.attempts ?? { count: 0 };
    if (former) {
      former.entry.held[sortHeld(feature, former.distance)]--;
      if (former.entry.held.every((count) => count === 0)) this.entries.delete(former.entry.id);
      if (distance < former.distance * 0.75) attempts.count >>= 1;
    }
    const bestEntry = { distance, cost: entry.cost, entry, attempts };
    entry.held[sortHeld(feature, distance)]++;
    this.entries.set(entry.id, entry);
    this.bestEntries.set(feature, bestEntry);
    if (distance > 0) this.openGoals.set(feature, bestEntry);
    else this.openGoals.delete(feature);
  }
}
