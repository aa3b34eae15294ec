import { labelOf } from "../../engine/trace/entry.js";
import { DevnodeError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { namesOfFinding } from "./invariants.js";
import { actionsOf, namesOf, triggerLabels } from "./targets.js";
import type { World } from "./world.js";

/** Of what a contract may have that is not there yet, or that is no target. */
const WHOLE_LABEL = /\/\d+$|^(invariant_|interval|datetime$|oracle$)/;

function refuseUnknown(given: readonly string[], known: readonly string[], sentence: (name: string) => string): void {
  const unknown = given.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new DevnodeError("invalid_parameter", sentence(unknown) + didYouMean(unknown, known));
}

/** A misspelt name would exclude or ignore nothing, in silence. */
export function checkNames({ options, targets }: World): void {
  const { exclude = [], ignore = [], invariants, transitions, steps } = options;
  const isOfNewContract = (name: string) => Object.keys(steps ?? {}).some((step) => name.includes(` from ${step}`));
  refuseUnknown(
    exclude.filter((name) => !isOfNewContract(name)),
    targets.flatMap((target) => [target.name, ...actionsOf(target).flatMap(namesOf)]),
    (name) => `There is no action or contract "${name}" to exclude.`,
  );
  const ofTargets = targets.flatMap((target) =>
    [
      ...actionsOf(target).map(({ name, parameters }) => labelOf(name, parameters.length)),
      ...target.interface.functions.map(({ name }) => name),
      ...triggerLabels(target),
    ].flatMap((name) => namesOfFinding(name, target.name)),
  );
  refuseUnknown(
    ignore.filter((name) => !WHOLE_LABEL.test(name) && !isOfNewContract(name)),
    [...Object.keys({ ...invariants, ...transitions, ...steps }), ...ofTargets],
    (name) => `There is no invariant, transition, action or step "${name}" to ignore.`,
  );
}
