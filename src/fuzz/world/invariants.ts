import type { Engine } from "../../engine/engine.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { codeOf } from "../../support/errors.js";
import type { FuzzOptions } from "../api.js";
import type { Reads } from "./reads.js";
import type { Target } from "./targets.js";

export interface Invariant {
  readonly name: string;
  /** Absent for one that a test gave. */
  readonly target?: Target;
  check(): unknown;
}

export const isInvariant = ({ name }: { name: string }) => name.startsWith("invariant_");

/** A contract may replace or remove its own code, and its invariants go with that. */
function unlessGone(error: unknown): true {
  const isOwn = !(error instanceof ContractFailure && error.details.frames?.length);
  if (!isOwn || !["no_contract", "function_does_not_exist"].includes(codeOf(error) ?? "")) throw error;
  return true;
}

export function exportedInvariants(engine: Engine, reads: Reads, target: Target): Invariant[] {
  const check = (name: string) => {
    reads.note("read", { contract: target.address });
    return engine.read(target.address, name, []).catch(unlessGone);
  };
  return target.interface.functions
    .filter((each) => isInvariant(each) && each.arguments.length === 0)
    .map(({ name }) => ({ name, target, check: () => check(name) }));
}

/** What `ignore` may call a finding: `claim/0`, `claim`, and either after its contract. */
export function namesOfFinding(name: string, contract: string | undefined): string[] {
  const names = [name, name.replace(/\/\d+$|(?<=^interval) .*/, "")];
  return contract === undefined ? [name] : [...names, ...names.map((each) => `${contract}.${each}`)];
}

export const isIgnored = ({ ignore }: FuzzOptions, name: string, contract?: string) =>
  ignore !== undefined && namesOfFinding(name, contract).some((each) => ignore.includes(each));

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
