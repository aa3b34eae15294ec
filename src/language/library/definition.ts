import type { ValueType } from "../../protocol/contract/interface.js";
import type { Value } from "../../protocol/value/value.js";
import type { Run } from "../run.js";

/** What the deploy-time check knows of an argument. `dynamic` is a variable, a call or another computed value. */
export type ArgumentShape = "integer" | "float" | "string" | "boolean" | "nil" | "list" | "map" | "dynamic" | "other";

export interface LibraryParameter {
  readonly name: string;
  readonly type: ValueType;
  /** The shapes that pass at deployment. */
  readonly accepts: readonly ArgumentShape[];
  /** When set, a `string` passes only if it is one of these, written out without interpolation. */
  readonly literals?: readonly string[];
}

/** One arity of one function. */
export interface LibraryFunction {
  readonly name: string;
  readonly parameters: readonly LibraryParameter[];
  readonly returns: ValueType;
  /** Decides where the function may be called. */
  readonly effect?: "io" | "write_contract" | "write_state";
  /** Set on forms that the real node refuses: the spelling that works on both. */
  readonly portableSpelling?: string;
  /** Throws `Raise` for a runtime error. */
  call(run: Run, ...args: Value[]): Value;
}

export type LibraryModule = readonly LibraryFunction[];
