import type { RunKind } from "../../protocol/contract/host.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { type Budget, UNMETERED } from "../arithmetic/budget.js";
import { describe } from "../library/arguments.js";
import { MAX_TEXT_LENGTH } from "../library/costs.js";
import { ImproperList, Tuple } from "../library/foreign-values.js";
import { plainList } from "../library/grow-list.js";
import { Raise } from "../raise.js";

/** The real node's time-out for one kind of run. */
interface Timeout {
  readonly failure: "function_timeout" | "execution_timeout";
  readonly wireMessage: string;
  readonly limitMs: number;
}

export const TIMEOUTS: Readonly<Record<RunKind, Timeout>> = {
  function: { failure: "function_timeout", wireMessage: "Function's execution timed-out", limitMs: 500 },
  condition: { failure: "execution_timeout", wireMessage: "Condition's execution timed-out", limitMs: 5_000 },
  action: { failure: "execution_timeout", wireMessage: "Trigger's execution timed-out", limitMs: 15_000 },
};

/** A loop's turn costs the real node far more than an operator does. */
export const STEPS_PER_TURN = 16;
export const STEPS_PER_CALL = 50;
/** Of the budget, what a loop that cannot finish gets in which to throw or raise. */
export const HOPELESS_LOOP_SHARE = 1 / 8;
/** No step allocates more than a few hundred bytes. */
export const STEPS_BETWEEN_MEMORY_CHECKS = 200_000;

const MAX_VALUE_DEPTH = 500;

/** Sharing makes it cheap to build a value that could never be written out, so size counts every repeat. */
function faultIn(value: Value, maxSize: number, budget = UNMETERED, mustBeData = true): string | undefined {
  let size = 0;
  const inspect = (item: Value, depth: number): string | undefined => {
    size += typeof item === "string" ? 1 + item.length : 4;
    if (size > maxSize) return "is too large";
    if (item === null || typeof item !== "object") return undefined;
    if (depth > MAX_VALUE_DEPTH) return `is nested over ${MAX_VALUE_DEPTH} deep`;
    if (mustBeData && (item instanceof Tuple || item instanceof ImproperList))
      return `holds ${describe(item)}, which is not data`;
    for (const inner of isList(item) ? plainList(item) : item.keys) {
      const fault = inspect(inner, depth + 1);
      if (fault) return fault;
    }
    return item instanceof ValueMap ? inspect(item.values, depth) : undefined;
  };
  const fault = inspect(value, 0);
  budget.charge(Math.min(size, maxSize) >>> 2);
  return fault;
}

/** Checks a value that is about to leave the contract. `role` opens the error: "The result". Another contract may get a range. */
export function checkOutgoing(value: Value, role: string, mustBeData = true): Value {
  const fault = faultIn(value, 2 * MAX_TEXT_LENGTH, UNMETERED, mustBeData);
  if (fault) throw new Raise(`${role} ${fault}`);
  return value;
}

const MAX_TRACED_SIZE = 64 * 1024;

/** The value if a trace can keep it, or else the start of its spelling. */
export function forTrace(value: Value, budget: Budget): Value {
  return faultIn(value, MAX_TRACED_SIZE, budget) ? inspectValue(value) : value;
}
