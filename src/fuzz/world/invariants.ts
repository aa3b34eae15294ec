import type { Engine } from "../../engine/engine.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { codeOf } from "../../support/errors.js";
import type { DevNode } from "../../testing/api/node.js";
import type { FuzzOptions } from "../api.js";
import type { Target } from "./targets.js";

export interface Invariant {
  readonly name: string;
  /** Absent for one that a test gave. */
  readonly target?: Target;
  check(): unknown;
}

export const isInvariant = ({ name }: { name: string }) => name.startsWith("invariant_");

/** A contract may replace or remove its own code, and its invariants go with that. */
function unlessGone(error: unknown): void {
  const isOwn = !(error instanceof ContractFailure && error.details.frames?.length);
  if (!isOwn || !["no_contract", "function_does_not_exist"].includes(codeOf(error) ?? "")) throw error;
}

export function exportedInvariants(engine: Engine, target: Target): Invariant[] {
  return target.interface.functions
    .filter((each) => isInvariant(each) && each.arguments.length === 0)
    .map(({ name }) => ({ name, target, check: () => engine.read(target.address, name, []).catch(unlessGone) }));
}

export function givenInvariants({ invariants = {} }: FuzzOptions, fixture: unknown, node: DevNode): Invariant[] {
  return Object.entries(invariants).map(([name, holds]) => ({ name, check: () => holds(fixture, node) }));
}

/** Functions that look like invariants and cannot be checked. */
export function uncheckedInvariants({ name, source, interface: { functions } }: Target): string[] {
  const withArguments = functions.filter((each) => isInvariant(each) && each.arguments.length > 0);
  return [
    ...withArguments.map((each) => `${each.name} of ${name} was not checked: an invariant takes no arguments.`),
    ...Array.from(
      source.matchAll(/^\s*fun (invariant_\w*)/gm),
      ([, hidden]) => `${hidden} of ${name} was not checked: it is not exported.`,
    ),
  ];
}
