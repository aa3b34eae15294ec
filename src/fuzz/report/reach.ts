import { summarize } from "../../control/views/coverage-report.js";
import { labelOf } from "../../engine/trace/entry.js";
import type { ActionCount, FuzzCoverage } from "../api.js";
import type { Player } from "../play/player.js";
import { type Count, countOf, type Tally } from "../search/tally.js";
import type { Step } from "../steps/step.js";
import { uncheckedInvariants } from "../world/invariants.js";
import type { Target } from "../world/targets.js";
import type { World } from "../world/world.js";

// How far a search got, and what it left unchecked.

function triggerLabels({ interface: { triggers } }: Target): string[] {
  return triggers.map((trigger) => (trigger.kind === "interval" ? `interval "${trigger.cron}"` : trigger.kind));
}

/** One for all that could have run, whether it did or not. */
function countsOf({ actions, targets, options }: World, tally: Tally): Count[] {
  return [
    ...new Set([
      ...actions.map(({ target, name, parameters }) => countOf(tally, target.name, labelOf(name, parameters.length))),
      ...targets.flatMap((target) => triggerLabels(target).map((label) => countOf(tally, target.name, label))),
      ...Object.keys(options.steps ?? {}).map((name) => countOf(tally, undefined, name)),
    ]),
  ];
}

export function actionCounts(world: World, tally: Tally): ActionCount[] {
  return countsOf(world, tally).map(({ contract, action, accepted, refused, refusals }) => {
    const [refusal] = [...refusals].sort(([, a], [, b]) => b - a)[0] ?? [];
    return { contract, action, accepted, refused, ...(accepted === 0 && refusal !== undefined && { refusal }) };
  });
}

const nameOf = ({ contract, action }: Pick<Count, "contract" | "action">) =>
  contract === undefined ? `The step ${action}` : `${action} of ${contract}`;

function neverThrough(count: ActionCount): string[] {
  if (count.accepted > 0) return [];
  if (count.refused === 0) return [`${nameOf(count)} never ran, so nothing is known of it.`];
  return [
    `${nameOf(count)} never got through in ${count.refused} tries, so what it does is untested. Most often: ${count.refusal}`,
  ];
}

function excuses({ excused: { fee, network }, ...count }: Count): string[] {
  return [
    ...(fee > 0 ? [`${nameOf(count)} could not pay its fee ${fee} times. Deploy the contract with more UCO.`] : []),
    ...(network > 0
      ? [`${nameOf(count)} made ${network} HTTP requests that no mock answered, and the network is off.`]
      : []),
  ];
}

export function warningsOf(world: World, tally: Tally, counts: readonly ActionCount[]): string[] {
  const { invariants, targets } = world;
  const none =
    "There is no invariant, so only failures were looked for. Export a function named invariant_… to have it checked.";
  return [
    ...(invariants.length === 0 ? [none] : []),
    ...targets.flatMap(uncheckedInvariants),
    ...counts.flatMap(neverThrough),
    ...[...tally.values()].flatMap(excuses),
    ...targets
      .filter((target) => target.interface.kind === "wasm")
      .map(({ name }) => `${name} is WebAssembly, so the search saw its state but not its code.`),
  ];
}

/** Counting would slow every step of the search, so the few sequences that reach all it reached are played again. */
export async function coverageOf(player: Player, sequences: readonly (readonly Step[])[]): Promise<FuzzCoverage[]> {
  const { engine, targets, invariants } = player.world;
  engine.coverage.enabled = true;
  player.forget();
  for (const steps of sequences) if (!player.isStopped()) await player.play(steps);
  for (const { check, target } of invariants) if (target) await Promise.resolve(check()).catch(() => {});
  return targets
    .filter(({ source }) => source !== "")
    .flatMap(({ name, source, address }) => {
      // Code that never ran has no counts yet.
      engine.coverage.contractFor({ code: source, contract: null }, address);
      return engine.coverage.report(source, { genesis: address }).map(({ counts }) => {
        const { lines, branches } = summarize(counts);
        const linesNotRun = counts.lines.filter(({ hits }) => hits === 0).map(({ line }) => line);
        return { contract: name, lines, branches, linesNotRun };
      });
    });
}
