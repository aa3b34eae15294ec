import type { Budget } from "../../arithmetic/budget.js";
import type { ByteSet } from "./byte-set.js";
import { type Anchor, type GroupId, malformed, type Pattern, type Term, type Test } from "./tree.js";

/**
 * A step of the matcher. Each names the step that follows it, and a `body` runs on its own until it reaches `accept`.
 * Slots hold positions: two for each group, then scratch ones.
 */
export type Step =
  | { readonly op: "accept" }
  | { readonly op: "set"; readonly set: ByteSet; readonly next: Step }
  | {
      readonly op: "span";
      readonly set: ByteSet;
      readonly min: number;
      readonly max: number;
      readonly lazy: boolean;
      readonly next: Step;
    }
  | { readonly op: "fork"; next: Step; otherwise: Step }
  | { readonly op: "anchor"; readonly anchor: Anchor; readonly next: Step }
  | { readonly op: "mark"; readonly slot: number; readonly next: Step }
  | { readonly op: "close"; readonly group: number; readonly slot: number; readonly next: Step }
  | { readonly op: "if_moved"; readonly slot: number; readonly next: Step; readonly otherwise: Step }
  | { readonly op: "if_set"; readonly group: number; readonly next: Step; readonly otherwise: Step }
  | { readonly op: "look"; readonly body: Step; readonly next: Step; readonly otherwise: Step }
  | { readonly op: "back"; readonly count: number; readonly next: Step }
  | { readonly op: "atomic"; readonly body: Step; readonly next: Step }
  | { readonly op: "call"; readonly group: number; readonly next: Step }
  | { readonly op: "reference"; readonly group: number; readonly caseless: boolean; readonly next: Step };

export interface Program {
  /** Where the whole pattern starts, and each group that is called. */
  readonly entries: ReadonlyMap<number, Step>;
  /** Counting the whole match as group 0. */
  readonly groupCount: number;
  readonly slotCount: number;
  /** Sets of which each match holds a byte. As in PCRE, they rule out a subject without any backtracking. */
  readonly required: readonly ByteSet[];
  /** How many terms it has once counted repeats are written out. Compiling charges a step for each. */
  readonly size: number;
}

/** PCRE refuses a pattern that compiles to over 64 KiB, and no term takes less than a byte there. */
const MAX_SIZE = 65_536;
const ACCEPT: Step = { op: "accept" };
const FAIL: Step = { op: "anchor", anchor: "never", next: ACCEPT };

function fixedLength(term: Term): number {
  switch (term.kind) {
    case "set":
      return 1;
    case "sequence":
      return term.terms.reduce((length, part) => length + fixedLength(part), 0);
    case "choice": {
      const lengths = new Set(term.terms.map(fixedLength));
      return lengths.size === 1 ? ([...lengths][0] as number) : Number.NaN;
    }
    case "capture":
    case "atomic":
      return fixedLength(term.body);
    case "repeat":
      return term.min === term.max ? term.min * fixedLength(term.body) : Number.NaN;
    case "reference":
    case "call":
    case "conditional":
      return Number.NaN;
    default:
      return 0;
  }
}

function requiredSets(term: Term): ByteSet[] {
  if (term.kind === "set") return [term.set];
  if (term.kind === "sequence") return term.terms.flatMap(requiredSets);
  const isEntered = term.kind === "capture" || term.kind === "atomic" || (term.kind === "repeat" && term.min > 0);
  return isEntered ? requiredSets(term.body) : [];
}

/** Builds from the end backwards, so that each step is made with its successor in hand. */
export function compilePattern({ groups, names }: Pattern, budget: Budget): Program {
  const called = new Set([0]);
  let slotCount = groups.length * 2;
  let size = 0;

  function numberOf(id: GroupId): number {
    const group = typeof id === "string" ? names.get(id) : id;
    return group !== undefined && group < groups.length ? group : malformed(`there is no group ${id}`);
  }

  function anyOf(branches: readonly Step[]): Step {
    return branches.reduceRight((otherwise, next) => ({ op: "fork", next, otherwise }));
  }

  function branch(test: Test, next: Step, otherwise: Step): Step {
    if (test.kind === "is_set") return { op: "if_set", group: numberOf(test.group), next, otherwise };
    if (test.kind === "anchor") return { op: "look", body: build(test, ACCEPT), next, otherwise };
    const bodies = test.branches.map((term): Step => {
      const count = test.behind ? fixedLength(term) : 0;
      if (Number.isNaN(count)) malformed("a lookbehind must have a fixed length");
      return { op: "back", count, next: build(term, ACCEPT) };
    });
    const body = anyOf(bodies);
    return test.negated
      ? { op: "look", body, next: otherwise, otherwise: next }
      : { op: "look", body, next, otherwise };
  }

  function repeat({ body, min, max, lazy }: Extract<Term, { kind: "repeat" }>, next: Step): Step {
    if (body.kind === "set") return { op: "span", set: body.set, min, max, lazy, next };
    const optional = (again: Step) => ({
      op: "fork" as const,
      next: lazy ? next : again,
      otherwise: lazy ? again : next,
    });
    let step = next;
    let copies = min;
    if (max === Number.POSITIVE_INFINITY) {
      // A round that reads nothing is the last one.
      const slot = slotCount++;
      const loop = optional(next);
      const round: Step = {
        op: "mark",
        slot,
        next: build(body, { op: "if_moved", slot, next: loop, otherwise: next }),
      };
      Object.assign(loop, optional(round));
      step = min > 0 ? round : loop;
      copies--;
    } else for (let count = min; count < max; count++) step = optional(build(body, step));
    for (; copies > 0; copies--) step = build(body, step);
    return step;
  }

  function build(term: Term, next: Step): Step {
    budget.charge(1);
    if (++size > MAX_SIZE) malformed("it is too large");
    switch (term.kind) {
      case "set":
        return { op: "set", set: term.set, next };
      case "sequence":
        return term.terms.reduceRight((step, part) => build(part, step), next);
      case "choice":
        return anyOf(term.terms.map((part) => build(part, next)));
      case "capture": {
        const slot = slotCount++;
        return { op: "mark", slot, next: build(term.body, { op: "close", group: term.group, slot, next }) };
      }
      case "atomic":
        return { op: "atomic", body: build(term.body, ACCEPT), next };
      case "repeat":
        return repeat(term, next);
      case "anchor":
        return { op: "anchor", anchor: term.anchor, next };
      case "reset_start":
        return { op: "mark", slot: 0, next };
      case "reference":
        return { op: "reference", group: numberOf(term.group), caseless: term.caseless, next };
      case "call":
        called.add(numberOf(term.group));
        return { op: "call", group: numberOf(term.group), next };
      case "conditional":
        return branch(term.test, build(term.yes, next), build(term.no, next));
      default:
        return branch(term, next, FAIL);
    }
  }

  const entries = new Map<number, Step>();
  for (const group of called) entries.set(group, build(groups[group] as Term, ACCEPT));
  return { entries, groupCount: groups.length, slotCount, required: requiredSets(groups[0] as Term).slice(-2), size };
}
