import type * as control from "../../../src/control/types.js";
import type * as entry from "../../../src/engine/trace/entry.js";
import type { Topic, TopicEvents } from "../../../src/server/control/socket/topics.js";
import type { Numeral } from "./json.js";

export type { ActionName } from "../../../src/control/types.js";
export type { CheckRecord, Explanation, LogRecord } from "../../../src/engine/trace/entry.js";
export type { Diagnostic, SourceLocation } from "../../../src/protocol/contract/diagnostic.js";
export type { TypedName, ValueType } from "../../../src/protocol/contract/interface.js";

/** In units of 10^-8. */
export type Units = number | Numeral;

type Received<T> = control.AsJson<T, Units>;

export type Reply<Name extends control.ActionName> = Received<control.Reply<Name>>;
export type EventOf<Name extends Topic> = Received<TopicEvents[Name]>;

/** Contract values are sent as `readJson` gives them. */
export type Given<Name extends control.ActionName> = {
  [Key in keyof control.ParametersOf<Name>]: Key extends "args" | "define" | "state" | "manifest"
    ? unknown
    : control.ParametersOf<Name>[Key];
};

export type Entry = Received<entry.TraceEntry>;
export type RunEntry = Received<entry.RunEntry>;
export type TransactionEntry = Received<entry.TransactionEntry>;
export type Transfer = Received<control.TransferView>;
export type TransactionSummary = Received<control.TransactionSummary>;
export type Holdings = Pick<Reply<"balance">, "balance" | "tokens">;
export type Occurrence = Reply<"schedule">["triggers"][number];
export type Output = Reply<"unspent">["outputs"][number];
