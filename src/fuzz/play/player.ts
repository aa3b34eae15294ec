import type { RunEntry, Trace } from "../../engine/trace/entry.js";
import { assetOfField, type Heard, Listener, readsFundsFeature } from "../guidance/listener.js";
import { sightLimits } from "../guidance/sight-limits.js";
import { stepFeatures } from "../guidance/step-features.js";
import { hashText, mix } from "../random.js";
import { renameIds } from "../steps/ids.js";
import { callsOf, type Step, sortOfStep, withIds } from "../steps/step.js";
import type { World } from "../world/world.js";
import { costOf } from "./cost.js";
import { type Asset, type Failure, failureOfInvariant, failuresIn, thrownFailure } from "./failures.js";
import { fundsReadByModules } from "./funds-read-by-modules.js";
import { type Moment, readMoment } from "./moment.js";
import { type Performance, perform } from "./perform.js";

export interface Played extends Performance, Heard {
  /** False if it was refused, or was a jump of no length. `after` is then the moment before it. */
  readonly tookEffect: boolean;
  readonly after: Moment;
  readonly traces: readonly Trace[];
  /** The work that it took, where a plain call is 1. Unlike time, it is the same on every machine. */
  readonly cost: number;
}

/**
 * Plays sequences of steps from the set-up's chain. It goes back only as far as a sequence differs from the one before,
 * so a caller may hand it each sequence whole.
 */
export class Player {
  /** Hears each step that is played anew, with all up to it. */
  onPlayed: ((sequence: readonly Played[]) => void) | undefined;
  /** Ends a long jump early. */
  isStopped = () => false;
  private readonly listener = new Listener();
  private readonly sequence: Played[] = [];
  /** The steps of `sequence`, as they were asked for. */
  private readonly asked: Step[] = [];
  private traces: Trace[] = [];
  private failures: Failure[] = [];
  private present: Moment | undefined;
  /** The chain as the set-up left it. */
  start!: Moment;

  private constructor(readonly world: World) {
    world.engine.events.on("trace", (trace) => {
      this.traces.push(trace);
      this.failures.push(...failuresIn(world, trace, (run, asset) => this.readsFunds(run, asset)));
    });
  }

  static async open(world: World): Promise<Player> {
    const player = new Player(world);
    world.engine.watch({ watcher: player.listener, skipsCauses: true });
    player.start = await readMoment(world, { paths: [], ...(await player.checkInvariants()) });
    player.present = player.start;
    return player;
  }

  /** Failures are then explained in full, which takes longer. */
  explainFailures(): void {
    this.world.engine.watch({ watcher: this.listener });
  }

  /** Makes the next sequence play from its first step. */
  forget(): void {
    this.sequence.length = 0;
  }

  /** Stops after the first step that fails. An id that an earlier step made follows that step, if it now makes another. */
  async play(steps: readonly Step[]): Promise<Played[]> {
    const { sequence, asked } = this;
    const renamed = new Map<string, string>();
    for (const [at, step] of steps.entries()) {
      if (at >= sequence.length || (step !== asked[at] && step !== sequence[at]?.step)) {
        sequence.length = at;
        asked[at] = step;
        const before = sequence.at(-1)?.after ?? this.start;
        sequence.push(await this.playOne(renamed.size > 0 ? renameIds(step, (id) => renamed.get(id)) : step, before));
        this.onPlayed?.(sequence);
      }
      const played = sequence[at] as Played;
      if (played.after.failures.length > 0) return sequence.slice(0, at + 1);
      for (const [index, id] of step.made?.entries() ?? []) {
        const now = played.step.made?.[index];
        if (now && now !== id) renamed.set(id, now);
      }
    }
    return sequence.slice(0, steps.length);
  }

  private async playOne(step: Step, before: Moment): Promise<Played> {
    const { world, listener } = this;
    const { engine } = world;
    const goBack = () => engine.revert(before.snapshot as number);
    if (this.present === before) before.snapshot ??= await engine.snapshot();
    else await goBack();
    this.present = undefined;
    const fundsRead = step.kind === "race" ? await fundsReadByModules(world, step, goBack) : [];
    this.traces = [];
    this.failures = [];
    listener.take();
    for (const feature of fundsRead) listener.reach(feature);
    engine.costs.clear();
    const performance = await perform(world, step, () => this.failures.length > 0 || this.isStopped());
    const { traces } = this;
    const tookEffect = this.tookEffect(performance, before);
    const after = tookEffect ? await this.momentAfter(performance, before) : before;
    if (tookEffect) for (const feature of stepFeatures(step, before, after)) listener.reach(feature);
    // A hand-written step may have changed the chain before it was refused.
    if (tookEffect || step.kind !== "custom") this.present = after;
    const { refusals, addresses, thrown } = performance;
    const { distances, turns, sightings } = listener.take();
    const played = tookEffect ? withIds(performance.step, this.idsMade(performance, before, after)) : performance.step;
    const cost = costOf(traces);
    return { step: played, refusals, addresses, thrown, traces, cost, distances, turns, sightings, tookEffect, after };
  }

  private tookEffect({ step, refusals }: Performance, before: Moment): boolean {
    if (step.kind === "jump") return this.world.engine.now() > before.time;
    return step.kind === "price" || refusals.includes(undefined) || this.failures.length > 0;
  }

  private async momentAfter({ step, thrown }: Performance, before: Moment): Promise<Moment> {
    const { world, listener } = this;
    // A module's path is unknown, so the action stands for it.
    const path = mix(listener.path, hashText(sortOfStep(step)));
    sightLimits(world, listener);
    const asserted = thrown && step.kind === "custom" ? [thrownFailure(step.name, thrown.error)] : [];
    const failures = [...asserted, ...this.failures];
    const checked = await this.checkInvariants();
    const paths = [path, ...before.paths.slice(0, 2)];
    return readMoment(world, { paths, margins: checked.margins, failures: failures.concat(checked.failures) });
  }

  private async checkInvariants(): Promise<Pick<Moment, "failures" | "margins">> {
    const { sighted } = this.listener;
    const failures: Failure[] = [];
    for (const invariant of this.world.invariants) {
      const failure = await failureOfInvariant(invariant);
      if (failure) failures.push(failure);
    }
    return { failures, margins: this.listener.marginsAfter(sighted) };
  }

  private readsFunds({ chain, label }: RunEntry, asset: Asset): boolean {
    const isChecked = (run: RunEntry) =>
      run.label === label && run.checks.some(({ field }) => assetOfField(field) === asset);
    const runs = this.traces.flat().filter((entry) => entry.kind === "run");
    return this.listener.has(readsFundsFeature(chain, label, asset)) || runs.some(isChecked);
  }

  private idsMade({ step, addresses = [] }: Performance, before: Moment, after: Moment): string[] {
    if (after.states.ids.size === 0) return [...addresses];
    const given = callsOf(step).flatMap(({ args }) => args.map((each) => String(each).toUpperCase()));
    const isNew = (id: string) =>
      !before.states.ids.has(id) && !addresses.includes(id) && !given.includes(id) && !this.world.senders.all.has(id);
    return [...addresses, ...[...after.states.ids].filter(isNew)];
  }
}
