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

/** What a client needs to know to use a contract. Plain JSON. */
export interface ContractInterface {
  readonly kind: "script" | "wasm";
  /** `name` is null for the action that takes calls without one. */
  readonly actions: readonly { readonly name: string | null; readonly arguments: readonly TypedName[] }[];
  readonly triggers: readonly Exclude<Trigger, { kind: "transaction" }>[];
  readonly functions: readonly {
    readonly name: string;
    readonly arguments: readonly TypedName[];
    readonly returns: ValueType;
  }[];
  readonly state: readonly TypedName[];
}
