import type { ByteSet } from "./byte-set.js";

/** A group's number or name. */
export type GroupId = number | string;

export type Anchor =
  | "start"
  | "line_start"
  | "end"
  | "end_or_last_newline"
  | "line_end"
  | "word_boundary"
  | "no_word_boundary"
  | "search_start"
  | "never";

export type Test =
  | { readonly kind: "look"; readonly behind: boolean; readonly negated: boolean; readonly branches: readonly Term[] }
  | { readonly kind: "is_set"; readonly group: GroupId }
  | { readonly kind: "anchor"; readonly anchor: Anchor };

export type Term =
  | Test
  | { readonly kind: "set"; readonly set: ByteSet }
  | { readonly kind: "sequence" | "choice"; readonly terms: readonly Term[] }
  | { readonly kind: "capture"; readonly group: number; readonly body: Term }
  | { readonly kind: "atomic"; readonly body: Term }
  | { readonly kind: "repeat"; readonly body: Term; readonly min: number; readonly max: number; readonly lazy: boolean }
  | { readonly kind: "reference"; readonly group: GroupId; readonly caseless: boolean }
  | { readonly kind: "call"; readonly group: GroupId }
  | { readonly kind: "conditional"; readonly test: Test; readonly yes: Term; readonly no: Term }
  | { readonly kind: "reset_start" };

export interface Pattern {
  /** The whole pattern, then each capture group by its number. */
  readonly groups: readonly Term[];
  readonly names: ReadonlyMap<string, number>;
}

export const EMPTY: Term = { kind: "sequence", terms: [] };

/** A pattern that PCRE refuses, and that therefore matches nothing. */
export class MalformedPattern extends Error {}

export function malformed(reason: string): never {
  throw new MalformedPattern(reason);
}
