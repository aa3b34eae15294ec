import { basename } from "node:path";
import { hasCode } from "../../chain/store/codes.js";
import { interfaceOf } from "../../control/inputs/fit-arguments.js";
import type { Engine } from "../../engine/engine.js";
import type { Address } from "../../protocol/address.js";
import type { ContractInterface, TypedName } from "../../protocol/contract/interface.js";
import { DevnodeError } from "../../support/errors.js";
import { isPlainObject } from "../../support/fields/shapes.js";
import { didYouMean } from "../../support/suggest.js";
import { Handle } from "../../testing/inputs/inputs.js";
import { actionKey } from "../steps/step.js";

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

/** The contracts that the set-up named, or else all that it deployed. */
export function findTargets({ store, coverage }: Engine, named: readonly Named[]): Target[] {
  const deployed = store.transactions.contracts(-1).map(({ genesis }): Named => ({ path: [], address: genesis }));
  const isContract = ({ address }: Named) => {
    const last = store.lastTransaction(address);
    return last !== undefined && hasCode(last.data);
  };
  const targets: Target[] = [];
  for (const { path, address } of (named.some(isContract) ? named : deployed.reverse()).filter(isContract)) {
    const last = store.lastTransaction(address);
    if (!last || targets.some((target) => target.address === last.genesis)) continue;
    const file = basename(coverage.fileOf(last.data.code) ?? "contract");
    const wanted = ["", "contract"].includes(path.join(".")) ? file : path.join(".");
    const name = targets.some((target) => target.name === wanted) ? `${wanted} ${targets.length + 1}` : wanted;
    targets.push({ name, address: last.genesis, source: last.data.code, interface: interfaceOf(last.data) });
  }
  return targets;
}

export function findActions(targets: readonly Target[], exclude: readonly string[]): Action[] {
  const actions = targets.flatMap((target) =>
    target.interface.actions.map(({ name, arguments: parameters }) => {
      const key = actionKey({ contract: target.name, action: name, args: parameters });
      return { key, target, name, parameters };
    }),
  );
  const namesOf = ({ target, name }: Action) => [target.name, ...(name ? [name, `${target.name}.${name}`] : [])];
  const names = actions.flatMap(namesOf);
  const unknown = exclude.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const message = `There is no action or contract "${unknown}" to exclude.${didYouMean(unknown, names)}`;
    throw new DevnodeError("invalid_parameter", message);
  }
  return actions.filter((action) => !namesOf(action).some((name) => exclude.includes(name)));
}
