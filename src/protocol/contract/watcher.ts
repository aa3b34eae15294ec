import type { Address } from "../address.js";
import type { Value, ValueMap } from "../value/value.js";
import type { SourceLocation } from "./diagnostic.js";
import type { ContractFailure, StackFrame } from "./failure.js";

/** A place in a script at which a watcher hears something. One compiled contract always gives the same object. */
export interface Site {
  /** Counts from 0 within one source, and is the same in every process. */
  readonly id: number;
  /** The whole source as it was written: the template, if it was filled in from one. */
  readonly code: string;
  readonly location: SourceLocation;
  /** Its own source, on one line and cut short. */
  readonly text: string;
  /** `declaration`, `statement`, `branch`, or the kind of an expression: `assign`, `variable`, `library`, `call`… */
  readonly kind: string;
  /** The declaration's title, the variable, the function or the operator; for a statement that is a loop, its variable. Empty if it has none. */
  readonly name: string;
}

/** A condition, action or function while it runs. It changes as the run goes on, so read it during the event. */
export interface Activation {
  /** The genesis address. */
  readonly contract: Address;
  /** `fun total/2`, `actions vote/1`, `condition inherit`. */
  readonly title: string;
  /** How many callers it has, in this contract and in others. */
  readonly depth: number;
  readonly caller: Activation | undefined;
  readonly state: ValueMap;
  /** The arguments and the variables that are in scope. */
  variables(): Map<string, Value>;
  /** The same without the arguments of the action, which a function that it calls can also read. */
  ownVariables(): Map<string, Value>;
  /** Those of `transaction`, `contract`, `previous` and `next` that it can read. */
  constants(): Map<string, Value>;
  /** Innermost first, each at the statement that it is running. */
  stack(): StackFrame[];
}

/**
 * What a comparison asks of `left` and `right`:
 * - `in`: whether it is an item of the list. `between`: whether it lies in the range `[first, last]`.
 * - `key`: whether it is a key of the map, as `Map.get`, `map[key]`, `map.key` and `State.get` ask.
 * - `within`: whether it is a part of the text. `matches`: whether the text matches the pattern.
 */
export type Relation = "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "between" | "key" | "within" | "matches";

export interface Comparison {
  readonly relation: Relation;
  readonly left: Value;
  readonly right: Value;
  readonly holds: boolean;
}

export interface StateChange {
  readonly key: string;
  /** Undefined where the key is absent. */
  readonly before: Value | undefined;
  readonly after: Value | undefined;
}

/**
 * The one way in which tools follow a script of either version. An execution whose observer has no watcher runs code
 * that reports nothing. A watcher may stop the run by throwing something that is no `Error`.
 */
export interface Watcher {
  /** Before a function's arguments are bound: its first statement shows them. */
  entered?(site: Site, activation: Activation): void;
  /** Follows each `entered`. `result` is undefined if the declaration did not finish. A condition gives true. */
  left?(site: Site, result: Value | undefined, activation: Activation): void;
  /** The statement is about to run. */
  statement?(site: Site, activation: Activation): void;
  /** The test of an `if`, the left side of `&&` or `||`, or the verdict of a condition or of one of its fields. */
  branched?(site: Site, isTruthy: boolean, activation: Activation): void;
  compared?(site: Site, comparison: Comparison, activation: Activation): void;
  /** Every expression, after its operands. */
  evaluated?(site: Site, value: Value, activation: Activation): void;
  stateChanged?(site: Site, change: StateChange, activation: Activation): void;
  /** Once for each contract that the failure passes through, with the activation in which it arose there. */
  failed?(failure: ContractFailure, activation: Activation): void;
}
