import { basename } from "node:path";
import { type Code, hasCode } from "../../chain/store/codes.js";
import { interfaceOf } from "../../control/inputs/fit-arguments.js";
import type { Engine } from "../../engine/engine.js";
import type { Address } from "../../protocol/address.js";
import type { ContractInterface, TypedName } from "../../protocol/contract/interface.js";
import { isPlainObject } from "../../support/fields/shapes.js";
import { Handle } from "../../testing/inputs/inputs.js";
import { actionKey } from "../steps/step.js";
import { cluesIn, type SourceClues } from "./source-clues.js";

/** An account, a contract or a token in what a set-up gave. */
export interface Named {
  /** The keys that lead to it. */
  readonly path: readonly string[];
  readonly address: Address;
  /** Of an account. */
  readonly seed?: string;
}

/** A contract that the fuzzer calls. */
export interface Target {
  readonly name: string;
  readonly address: Address;
  /** Empty for WebAssembly. */
  readonly source: string;
  readonly interface: ContractInterface;
  readonly clues: SourceClues;
  /** True if a step deployed it. */
  readonly isNew: boolean;
}

export interface Action {
  readonly key: string;
  readonly target: Target;
  readonly name: string | null;
  readonly parameters: readonly TypedName[];
}

const DEEPEST = 3;

export function namedIn(given: unknown, path: readonly string[] = []): Named[] {
  if (given instanceof Handle) return [{ path, address: given.address, seed: (given as { seed?: string }).seed }];
  if (path.length === DEEPEST || !(Array.isArray(given) || isPlainObject(given))) return [];
  return Object.entries(given).flatMap(([key, part]) => namedIn(part, [...path, key]));
}

export function targetOf(name: string, address: Address, code: Code, isNew = false): Target {
  return { name, address, source: code.code, interface: interfaceOf(code), clues: cluesIn(code.code), isNew };
}

/** The contracts that the set-up named, and if it named none or with `callsAll`, all that it deployed. */
export function findTargets({ store, chains, coverage }: Engine, named: readonly Named[], callsAll: boolean): Target[] {
  const deployed = store.transactions.contracts(-1).map(({ genesis }): Named => ({ path: [], address: genesis }));
  const isContract = ({ address }: Named) => {
    const last = chains.last(address);
    return last !== undefined && hasCode(last.data);
  };
  const targets: Target[] = [];
  const others = callsAll || !named.some(isContract) ? deployed.reverse() : [];
  for (const { path, address } of [...named, ...others].filter(isContract)) {
    const last = chains.last(address);
    if (!last || targets.some((target) => target.address === last.genesis)) continue;
    const file = basename(coverage.fileOf(last.data.code, last.genesis) ?? "contract");
    const wanted = ["", "contract"].includes(path.join(".")) ? file : path.join(".");
    const name = targets.some((target) => target.name === wanted) ? `${wanted} ${targets.length + 1}` : wanted;
    targets.push(targetOf(name, last.genesis, last.data));
  }
  return targets;
}

export function actionsOf(target: Target): Action[] {
  return target.interface.actions.map(({ name, arguments: parameters }) => {
    const key = actionKey({ contract: target.name, action: name, args: parameters });
    return { key, target, name, parameters };
  });
}

/** What `exclude` may call it. */
export const namesOf = ({ target, name }: Action) => [target.name, ...(name ? [name, `${target.name}.${name}`] : [])];

export function triggerLabels({ interface: { triggers } }: Target): string[] {
  return triggers.map((trigger) => (trigger.kind === "interval" ? `interval "${trigger.cron}"` : trigger.kind));
}
