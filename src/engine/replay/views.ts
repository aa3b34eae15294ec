import type { Address } from "../../protocol/address.js";
import type { ValueMap } from "../../protocol/value/value.js";
import type { ChangeRecord } from "../trace/entry.js";

// What a replay tells. The dashboard shares this file, so it imports only types.

/** Where a condition, an action or a function is. Lines and columns count from 1, and are a template's own. */
export interface Place {
  /** `actions vote/1`, `fun total/2`, `condition inherit`. */
  readonly function: string;
  /** The genesis address. */
  readonly contract: Address;
  /** Its index in the replay's `sources`. */
  readonly source: number;
  readonly file?: string;
  readonly line: number;
  readonly column: number;
}

export interface ReplaySource {
  readonly file?: string;
  /** The first contract that ran it. */
  readonly contract: Address;
  readonly code: string;
  /** The lines on which a step starts, in order. */
  readonly lines: readonly number[];
}

/** A statement about to run, and what it then did. */
export interface Step extends Place {
  /** From 0. */
  readonly index: number;
  /** How many callers it has. */
  readonly depth: number;
  /** Its line of source. */
  readonly text: string;
  /** Before the statement. */
  readonly variables: ValueMap;
  /** The variables that are too large to give, and hold the start of their spelling instead. */
  readonly cut?: readonly string[];
  /** The variables that it set, spelled as in the contract language. */
  readonly assigned: readonly { readonly name: string; readonly value: string }[];
  /** Of the state. */
  readonly changes: readonly ChangeRecord[];
  /** Innermost first, so the statement's own place is the first. */
  readonly stack: readonly Place[];
}

export const SCOPES = ["variables", "state", "constants"] as const;
export type Scope = (typeof SCOPES)[number];

/** A variable, or a part of a value. */
export interface Item {
  readonly name: string;
  /** The start of its spelling. */
  readonly text: string;
  /** How many parts it opens into, if any. */
  readonly size?: number;
}

/** Some of `size` items. */
export interface Listing {
  readonly items: readonly Item[];
  readonly size: number;
}

export interface StopFrame extends Place, Readonly<Record<Scope, Listing>> {}

/** All that a debugger shows at one step. */
export interface Stop {
  /** The step about to run. After the last one comes the end, whose number is the replay's `total`. */
  readonly step: number;
  readonly reason: "step" | "breakpoint" | "start" | "end" | "failure";
  /** Why a move stayed where it was, or why a breakpoint's condition could not be computed. */
  readonly note?: string;
  /** Innermost first. */
  readonly frames: readonly StopFrame[];
  /** From the state that the run started with. */
  readonly changes: readonly ChangeRecord[];
}

export const MOVES = [
  "stay",
  "into",
  "over",
  "out",
  "continue",
  "back",
  "back_over",
  "back_out",
  "reverse",
  "end",
  "origin",
] as const;
export type Move = (typeof MOVES)[number];

export interface Breakpoint {
  readonly source: number;
  readonly line: number;
  /** An expression. It stops only where that is truthy, or cannot be computed. */
  readonly condition?: string;
}
