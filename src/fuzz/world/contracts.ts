import { basename } from "node:path";
import type { Engine } from "../../engine/engine.js";
import { nextDue } from "../../engine/settlement/schedule.js";
import type { Trace } from "../../engine/trace/entry.js";
import type { Call, Payment, Step } from "../steps/step.js";
import { exportedInvariants, type Invariant, isIgnored } from "./invariants.js";
import { joinClues, patternOf, type SourceClues } from "./source-clues.js";
import { type Action, actionsOf, namesOf, type Target, targetOf } from "./targets.js";
import type { World } from "./world.js";

/** What there is to call and to check at one moment. A step that deploys code changes it. */
export interface Contracts {
  readonly targets: readonly Target[];
  readonly actions: readonly Action[];
  /** Those that the targets export. */
  readonly invariants: readonly Invariant[];
  readonly clues: SourceClues;
  readonly watchesOracle: boolean;
  /** Of all interval triggers together. */
  readonly ticksPerSecond: number;
}

const SAMPLED_TICKS = 20;
const MOST_NEW_TARGETS = 20;

function ticksPerSecond(engine: Engine): number {
  let rate = 0;
  for (const { due, timer } of engine.schedule.upcoming()) {
    if ("oracle" in timer || timer.trigger.kind !== "interval") continue;
    let last = due;
    for (let tick = 0; tick < SAMPLED_TICKS; tick++) last = nextDue(timer, last) ?? Number.POSITIVE_INFINITY;
    rate += SAMPLED_TICKS / (last - due);
  }
  return rate;
}

export function contractsOf(world: Pick<World, "engine" | "options" | "reads">, targets: readonly Target[]): Contracts {
  const { engine, options, reads } = world;
  const isExcluded = (action: Action) => namesOf(action).some((name) => options.exclude?.includes(name));
  return {
    targets,
    actions: targets.flatMap(actionsOf).filter((action) => !isExcluded(action)),
    invariants: targets
      .flatMap((target) => exportedInvariants(engine, reads, target))
      .filter(({ name, target }) => !isIgnored(options, name, target?.name)),
    clues: joinClues(targets.map(({ clues }) => clues)),
    watchesOracle: engine.schedule.watchingOracle().length > 0,
    ticksPerSecond: ticksPerSecond(engine),
  };
}

/** With the new code of any target, and with the contracts that a hand-written step has just deployed. */
export function contractsAfter(world: World, before: Contracts, step: Step, traces: readonly Trace[]): Contracts {
  const { chains, coverage } = world.engine;
  let { targets } = before;
  for (const entry of traces.flat()) {
    if (entry.kind !== "transaction" || !entry.deploys || entry.status !== "accepted") continue;
    const code = chains.transaction(entry.address)?.data;
    const at = targets.findIndex(({ address }) => address === entry.chain);
    const known = targets[at];
    if (!code || (known && !code.contract && patternOf(code.code) === patternOf(known.source))) continue;
    if (known) targets = targets.with(at, targetOf(known.name, known.address, code, known.isNew));
    else if (step.kind === "custom" && targets.length < world.targets.length + MOST_NEW_TARGETS) {
      const name = `${basename(coverage.fileOf(code.code, entry.chain) ?? "contract")} from ${step.name}`;
      targets = [...targets, targetOf(name, entry.chain, code, true)];
    }
  }
  return targets === before.targets ? before : contractsOf(world, targets);
}

export const isMeant = (target: Target, { contract, address }: Payment) =>
  target.name === contract && (!target.isNew || target.address === address);

export const targetFor = ({ targets }: Contracts, payment: Payment) => targets.find((each) => isMeant(each, payment));

export function actionFor({ actions }: Contracts, call: Call): Action | undefined {
  return actions.find(
    ({ name, parameters, target }) =>
      name === call.action && parameters.length === call.args.length && isMeant(target, call),
  );
}
