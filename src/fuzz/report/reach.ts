import { labelOf } from "../../engine/trace/entry.js";
import type { ActionCount, Finding } from "../api.js";
import { type Count, countOf, type Tally } from "../search/tally.js";
import type { Contracts } from "../world/contracts.js";
import { isIgnored, uncheckedInvariants } from "../world/invariants.js";
import { triggerLabels } from "../world/targets.js";
import type { World } from "../world/world.js";

// How far a search got, and what it left unchecked.

/** One for all that could have run, whether it did or not. */
function countsOf({ options }: World, seen: readonly Contracts[], tally: Tally): Count[] {
  const [actions, targets] = [seen.flatMap((each) => each.actions), seen.flatMap((each) => each.targets)];
  return [
    ...new Set([
      ...actions.map(({ target, name, parameters }) => countOf(tally, target.name, labelOf(name, parameters.length))),
      ...targets.flatMap((target) => triggerLabels(target).map((label) => countOf(tally, target.name, label))),
      ...Object.keys(options.steps ?? {}).map((name) => countOf(tally, undefined, name)),
    ]),
  ];
}

export function actionCounts(world: World, seen: readonly Contracts[], tally: Tally): ActionCount[] {
  return countsOf(world, seen, tally).map(({ contract, action, accepted: direct, relayed, refused, refusals }) => {
    const [refusal] = [...refusals].sort(([, a], [, b]) => b - a)[0] ?? [];
    const accepted = direct + relayed;
    return { contract, action, accepted, refused, ...(accepted === 0 && refusal !== undefined && { refusal }) };
  });
}

const nameOf = ({ contract, action }: Pick<Count, "contract" | "action">) =>
  contract === undefined ? `The step ${action}` : `${action} of ${contract}`;

function neverThrough(count: ActionCount): string {
  if (count.refused === 0) return `${nameOf(count)} never ran, so nothing is known of it.`;
  return `${nameOf(count)} never got through in ${count.refused} tries, so what it does is untested. Most often: ${count.refusal}`;
}

/** What never got through is a warning, or a finding if that was asked for. */
export function untestedIn({ options }: World, counts: readonly ActionCount[]) {
  const findings: Finding[] = [];
  const warnings: string[] = [];
  for (const count of counts.filter(({ accepted }) => accepted === 0)) {
    const { action: name, contract } = count;
    const message = neverThrough(count);
    if (!options.failOn?.includes("untested") || isIgnored(options, name, contract)) warnings.push(message);
    else findings.push({ kind: "untested", name, contract, message, steps: [], trace: "", test: "" });
  }
  return { findings, warnings };
}

function excuses({ excused: { fee, network }, ...count }: Count): string[] {
  return [
    ...(fee > 0 ? [`${nameOf(count)} could not pay its fee ${fee} times. Deploy the contract with more UCO.`] : []),
    ...(network > 0
      ? [`${nameOf(count)} made ${network} HTTP requests that no mock answered, and the network is off.`]
      : []),
  ];
}

export function warningsOf(seen: readonly Contracts[], invariants: readonly string[], tally: Tally): string[] {
  const targets = seen.flatMap((each) => each.targets);
  const none =
    "There is no invariant, so only failures were looked for. Export a function named invariant_… to have it checked.";
  return [
    ...(invariants.length === 0 ? [none] : []),
    ...targets.flatMap(uncheckedInvariants),
    ...[...tally.values()].flatMap(excuses),
    ...targets
      .filter((target) => target.interface.kind === "wasm")
      .map(({ name }) => `${name} is WebAssembly, so the search saw its state but not its code.`),
  ];
}
