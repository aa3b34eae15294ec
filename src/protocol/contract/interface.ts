import type { Trigger } from "./contract.js";

/** What is known of a value's type. `number` is an integer or a float; `hex` and `address` are strings. */
export type ValueType =
  | "any"
  | "nil"
  | "boolean"
  | "integer"
  | "float"
  | "number"
  | "string"
  | "hex"
  | "address"
  | { readonly list: ValueType }
  | { readonly map: ValueType }
  | { readonly record: readonly TypedName[] }
  | { readonly optional: ValueType };

export interface TypedName {
  readonly name: string;
  readonly type: ValueType;
}

/** In a template, a datetime may be a `placeholder`, and its `at` is then 0. */
export type DescribedTrigger = Exclude<Trigger, { kind: "transaction" }> & { readonly placeholder?: string };

/** What a client needs to know to use a contract. Plain JSON. */
export interface ContractInterface {
  readonly kind: "script" | "wasm";
  /** `name` is null for the action that takes calls without one. */
  readonly actions: readonly { readonly name: string | null; readonly arguments: readonly TypedName[] }[];
  readonly triggers: readonly DescribedTrigger[];
  readonly functions: readonly {
    readonly name: string;
    readonly arguments: readonly TypedName[];
    readonly returns: ValueType;
  }[];
  readonly state: readonly TypedName[];
  /** Of a template: the names that are still to be filled in. */
  readonly placeholders?: readonly string[];
}
