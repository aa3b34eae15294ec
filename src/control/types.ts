import type { Exact } from "../protocol/value/print-json.js";
import type { ValueMap } from "../protocol/value/value.js";
import type { Action } from "./action.js";
import type { Actions } from "./actions/index.js";
import type { chainView } from "./views/views.js";

// Types only, so that a browser's bundle may import them.

export type { ControlContext } from "./action.js";
export type { ErrorReply, FailureDetails } from "./errors.js";
export type { ValueInput } from "./inputs/values.js";
export type { Failure, Firing } from "./views/outcomes.js";
export type { StoredSummary, TransactionSummary, TransferView } from "./views/views.js";

export type ActionName = keyof Actions;

export type ParametersOf<Name extends ActionName> = Actions[Name] extends Action<infer Input> ? Input : never;

export type Reply<Name extends ActionName> = {
  readonly result: "ok";
  readonly chain: ReturnType<typeof chainView>;
  /** In a reply that has traces: the files of the contracts that ran, by genesis address. */
  readonly files?: Readonly<Record<string, string>>;
} & (Actions[Name] extends Action<unknown, infer Fields> ? Fields : never);

/** Runs an action, in this process or in another. It rejects with a `DevnodeError`, which may be a `ControlError`. */
export type Invoke = <Name extends ActionName>(
  name: Name,
  parameters: ParametersOf<Name>,
  signal?: AbortSignal,
) => Promise<Reply<Name>>;

/** A reply or an event after a JSON parser that knows nothing of it. `Integer` is what that makes of an amount. */
export type AsJson<T, Integer = number> = T extends bigint
  ? Integer
  : T extends ValueMap
    ? Record<string, unknown>
    : T extends Exact
      ? unknown
      : T extends object
        ? { [Key in keyof T]: AsJson<T[Key], Integer> }
        : T;
