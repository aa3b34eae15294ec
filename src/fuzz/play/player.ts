import type { RunEntry, Trace } from "../../engine/trace/entry.js";
import { assetOfField, type Heard, Listener, readsFundsFeature } from "../guidance/listener.js";
import { sightLimits } from "../guidance/sight-limits.js";
import { distanceToPassing, passingGoal, stepFeatures } from "../guidance/step-features.js";
import { hashText, mix } from "../random.js";
import { renameIds } from "../steps/ids.js";
import { callsOf, isSameStep, type Step, sortOfStep, withIds } from "../steps/step.js";
import { contractsAfter, contractsOf } from "../world/contracts.js";
import { isIgnored } from "../world/invariants.js";
import type { World } from "../world/world.js";
import { Checker } from "./checker.js";
import { costOf } from "./cost.js";
import { type Asset, crashWarning, type Failure, failuresIn, thrownFailure } from "./failures.js";
import { restoreData } from "./fixture-data.js";
import { fundsReadByModules } from "./funds-read-by-modules.js";
import { Memory, type Outcome } from "./memory.js";
import { type Moment, readMoment } from "./moment.js";
import { type Performance, perform } from "./perform.js";
import { suspectIn, unpayableTrigger } from "./unpayable-trigger.js";

export interface Played extends Performance, Heard {
  /** False if it was refused, or was a jump of no length. `after` is then the moment before it. */
  readonly tookEffect: boolean;
  /** True if a trigger lacked a fee that no balance could have paid. */
  readonly isUnpayable: boolean;
  readonly after: Moment;
  readonly traces: readonly Trace[];
  /** The work that it took, where a plain call is 1. Unlike time, it is the same on every machine. */
  readonly cost: number;
}

const answers = ({ asked, played }: Outcome, step: Step) =>
  step === played.step || isSameStep(step, asked) || isSameStep(step, played.step);

/**
 * Plays sequences of steps from the set-up's chain. It has the engine perform only the steps whose outcome it does not
 * remember, so a caller may hand it each sequence whole.
 */
export class Player {
  /** Hears each step from where a sequence differs from the one before, with all up to it. */
  onPlayed: ((sequence: readonly Played[]) => void) | undefined;
  /** Ends a long jump early. */
  isStopped = () => false;
  /** What it saw that is no finding, by a key for each. */
  warnings = new Map<string, string>();
  readonly checker: Checker;
  /** The chain as the set-up left it. */
  start!: Moment;
  private readonly listener: Listener;
  /** The sequence that was played last. */
  private readonly line: Outcome[] = [];
  private memory = new Memory();
  private traces: Trace[] = [];
  /** Where the engine stands, if that is at a moment. */
  private present: Moment | undefined;

  private constructor(readonly world: World) {
    this.listener = new Listener(world.reads.noteClock);
    this.checker = new Checker(world, (key, text) => this.warn(key, text));
    world.engine.events.on("trace", (trace) => this.traces.push(trace));
  }

  static async open(world: World): Promise<Player> {
    const player = new Player(world);
    const { listener, checker } = player;
    world.engine.watch({ watcher: listener, skipsCauses: true });
    const contracts = contractsOf(world, world.targets);
    const checked = await checker.check(contracts);
    player.start = await readMoment(world, contracts, checked, { paths: [], margins: listener.marginsAfter(0) });
    player.present = player.start;
    return player;
  }

  warn(key: string, text: () => string): void {
    if (!this.warnings.has(key)) this.warnings.set(key, text());
  }

  /** Failures are then explained in full, which takes longer. */
  explainFailures(): void {
    this.world.engine.watch({ watcher: this.listener });
  }

  /** Has every step performed again, from the first. */
  forget(): void {
    this.line.length = 0;
    this.memory = new Memory();
  }

  /** Puts the chain where the sequence that `play` gave last has ended. */
  async standAfter(sequence: readonly Played[]): Promise<void> {
    this.line.length = sequence.length;
    await this.standAt(sequence.at(-1)?.after ?? this.start);
  }

  /** Stops after the first step that fails. An id that an earlier step made follows that step, if it now makes another. */
  async play(steps: readonly Step[]): Promise<Played[]> {
    const { line } = this;
    const sequence: Played[] = [];
    const renamed = new Map<string, string>();
    for (const given of steps) {
      const step = renamed.size > 0 ? renameIds(given, (id) => renamed.get(id)) : given;
      const at = sequence.length;
      const isOnLine = at < line.length && answers(line[at] as Outcome, step);
      if (!isOnLine) {
        const before = sequence[at - 1]?.after ?? this.start;
        line.length = at;
        const known = this.memory.recall(step, before);
        line.push(known ?? this.memory.note({ before, asked: step, played: await this.playOne(step, before) }));
      }
      const { played } = line[at] as Outcome;
      sequence.push(played);
      if (!isOnLine) this.onPlayed?.(sequence);
      if (played.after.failures.length > 0) break;
      if (given.made === played.step.made) continue;
      for (const [index, id] of given.made?.entries() ?? []) {
        const now = played.step.made?.[index];
        if (now && now !== id) renamed.set(id, now);
      }
    }
    return sequence;
  }

  private async playOne(step: Step, before: Moment): Promise<Played> {
    const { world, listener } = this;
    await this.standAt(before);
    this.present = undefined;
    const { performance, failures, isUnpayable } = await this.performInFull(step, before);
    const { traces } = this;
    const { refusals, addresses, thrown, isUnfit } = performance;
    const wasAccepted = step.kind === "price" || refusals.includes(undefined) || failures.length > 0;
    const tookEffect = step.kind === "jump" ? world.engine.now() > before.time : wasAccepted;
    const after = tookEffect ? await this.momentAfter(performance.step, before, failures) : before;
    if (tookEffect) for (const feature of stepFeatures(step, before, after)) listener.reach(feature);
    // After a refusal it goes back, since even that may have used up a mock.
    if (tookEffect) this.present = after;
    const { reached, distances, turns, sightings } = listener.take();
    if (step.kind === "call" && !isUnfit)
      distances.set(passingGoal(step), tookEffect ? 0 : distanceToPassing(sightings));
    const played = tookEffect ? withIds(performance.step, this.idsMade(performance, before, after)) : performance.step;
    const cost = costOf(traces);
    return {
      step: played,
      refusals,
      addresses,
      thrown,
      isUnfit,
      isUnpayable,
      traces,
      cost,
      reached,
      distances,
      turns,
      sightings,
      tookEffect,
      after,
    };
  }

  private async standAt(moment: Moment): Promise<void> {
    if (this.present !== moment) await this.goTo(moment);
    this.present = moment;
  }

  private async goTo({ bookmark, data }: Moment): Promise<void> {
    await this.world.engine.goTo(bookmark);
    restoreData(data);
  }

  /** With the trials that some verdicts need, each of which is undone. */
  private async performInFull(step: Step, before: Moment) {
    const { world } = this;
    const { contracts } = before;
    const goBack = () => this.goTo(before);
    const fundsRead = step.kind === "race" ? await fundsReadByModules(world, contracts, step, goBack) : [];
    const first = await this.performOnce(step, before, fundsRead);
    const suspect = step.kind === "call" ? undefined : suspectIn(this.traces, contracts);
    if (!suspect) return first;
    await goBack();
    const unpayable = await unpayableTrigger(world, contracts, [step, suspect], async (trial) => {
      await this.performOnce(trial, before);
      return this.traces;
    });
    await goBack();
    const again = await this.performOnce(step, before, fundsRead);
    const trace = this.traces.find((each) => each.some(({ id }) => id === suspect.id));
    if (unpayable && this.isFinding(unpayable)) again.failures.push({ ...unpayable, trace });
    return { ...again, isUnpayable: unpayable !== undefined };
  }

  private async performOnce(step: Step, { contracts }: Moment, features: readonly number[] = []) {
    const { world, listener } = this;
    const failures: Failure[] = [];
    let read = 0;
    const hasFailed = () => {
      for (; read < this.traces.length; read++) {
        const found = failuresIn(world, contracts, this.traces[read] as Trace, (run, asset) =>
          this.readsFunds(run, asset),
        );
        failures.push(...found.filter((failure) => this.isFinding(failure)));
      }
      return failures.length > 0;
    };
    this.traces = [];
    listener.clear();
    for (const feature of features) listener.reach(feature);
    world.engine.costs.clear();
    const performance = await perform(world, contracts, step, () => hasFailed() || this.isStopped());
    hasFailed();
    if (performance.thrown && step.kind === "custom" && !isIgnored(world.options, step.name))
      failures.unshift(thrownFailure({ kind: "invariant", name: step.name }, performance.thrown.error));
    return { performance, failures, isUnpayable: false };
  }

  private isFinding(failure: Failure): boolean {
    const { options } = this.world;
    const isAskedFor = failure.kind !== "crash" || options.failOn?.includes("crash");
    if (isAskedFor && !isIgnored(options, failure.name, failure.contract?.name)) return true;
    if (failure.kind === "crash") this.warn(failure.key, () => crashWarning(failure));
    return false;
  }

  private async momentAfter(step: Step, before: Moment, failures: readonly Failure[]): Promise<Moment> {
    const { world, listener, traces } = this;
    // A module's path is unknown, so the action stands for it.
    const paths = [mix(listener.path, hashText(sortOfStep(step))), ...before.paths.slice(0, 2)];
    const contracts = contractsAfter(world, before.contracts, step, traces);
    sightLimits(world.engine, contracts, listener);
    const { sighted } = listener;
    const checked = await this.checker.check(contracts, { step, traces, before });
    const margins = new Map(before.margins);
    for (const [key, margin] of listener.marginsAfter(sighted)) margins.set(key, margin);
    const { answers, data } = checked;
    const all = { failures: failures.concat(checked.failures), answers, data };
    return readMoment(world, contracts, all, { paths, margins }, before);
  }

  private readsFunds({ chain, label }: RunEntry, asset: Asset): boolean {
    const isChecked = (run: RunEntry) =>
      run.label === label && run.checks.some(({ field }) => assetOfField(field) === asset);
    const runs = this.traces.flat().filter((entry) => entry.kind === "run");
    return this.listener.has(readsFundsFeature(chain, label, asset)) || runs.some(isChecked);
  }

  private idsMade({ step, addresses: sent }: Performance, before: Moment, after: Moment): string[] {
    const addresses =
      sent ?? after.contracts.targets.slice(before.contracts.targets.length).map(({ address }) => address);
    if (after.states.ids.size === 0) return [...addresses];
    const given = callsOf(step).flatMap(({ args }) => args.map((each) => String(each).toUpperCase()));
    const isNew = (id: string) =>
      !before.states.ids.has(id) && !addresses.includes(id) && !given.includes(id) && !this.world.senders.all.has(id);
    return [...addresses, ...[...after.states.ids].filter(isNew)];
  }
}
