import { isAddress } from "../../protocol/address.js";
import type { Value } from "../../protocol/value/value.js";
import type { Comparison } from "../check/expression.js";
import { type Facts, literalOf, type Term } from "./facts.js";
import {
  ABSENT,
  ANY,
  BOOLEAN,
  EVERY_KIND,
  FALSY,
  fieldOf,
  isOnly,
  itemOf,
  join,
  joinAll,
  Kind,
  listOf,
  mapOf,
  may,
  meet,
  NEVER,
  NIL,
  NUMBER,
  ofKinds,
  type Shape,
  STRING,
  without,
} from "./shape.js";

// What each operation gives, and what its success tells of its operands.

export const TRUTHY_VALUES = ofKinds(EVERY_KIND & ~FALSY);
export const FALSY_VALUES = ofKinds(FALSY);
export const NIL_TERM: Term = { shape: NIL };

export function constantTerm(value: Value): Term {
  switch (typeof value) {
    case "string":
      return { shape: ofKinds(isAddress(value) ? Kind.address : STRING), text: { start: value, isWhole: true } };
    case "bigint":
      return { shape: ofKinds(Kind.integer) };
    case "number":
      return { shape: ofKinds(Kind.float) };
    case "boolean":
      return { shape: ofKinds(value ? Kind.true : Kind.false) };
    default:
      return { shape: value === null ? NIL : ANY };
  }
}

export function listTerm(items: readonly Term[], facts: Facts): Term {
  return {
    shape: listOf(joinAll(items.map((item) => facts.of(item)))),
    implies(shape, later) {
      for (const item of items) later.narrow(item, itemOf(shape));
    },
  };
}

export function mapTerm(fields: ReadonlyMap<string, Term>, facts: Facts): Term {
  return {
    shape: mapOf(NEVER, new Map(Array.from(fields, ([name, field]) => [name, facts.of(field)]))),
    implies(shape, later) {
      for (const [name, field] of fields) later.narrow(field, fieldOf(shape, name));
    },
  };
}

/** A boolean, with what each answer tells. */
export function verdict(learn: (isTrue: boolean, facts: Facts) => void): Term {
  return { shape: ofKinds(BOOLEAN), implies: (shape, facts) => learn(may(shape, Kind.true), facts) };
}

/** Reads a key of a map. `passing` are the kinds of target that give the fallback instead of failing. */
export function readKey(target: Term, key: Term, fallback: Term, passing: number, facts: Facts): Term {
  const name = literalOf(key);
  const targetsGiving = (result: Shape, known: Facts) => {
    const fallsBack = meet(result, known.of(fallback)).kinds !== 0;
    const field = fallsBack ? join(result, ABSENT) : result;
    const maps = mapOf(ANY, name === undefined ? undefined : new Map([[name, field]]));
    return fallsBack ? join(maps, ofKinds(passing)) : maps;
  };
  facts.narrow(target, targetsGiving(ANY, facts));
  const field = fieldOf(facts.of(target), name);
  const fallsBack = may(field, Kind.absent) || may(facts.of(target), passing);
  return {
    shape: join(without(field, Kind.absent), fallsBack ? facts.of(fallback) : NEVER),
    implies: (shape, later) => later.narrow(target, targetsGiving(shape, later)),
  };
}

/** `target[key]`. A variable may hold nil, or a list if the key is nil or a boolean. */
export function lookUp(target: Term, key: Term, onVariable: boolean, facts: Facts): Term {
  const lists = may(facts.of(key), Kind.nil | BOOLEAN) ? Kind.list : 0;
  return readKey(target, key, NIL_TERM, onVariable ? Kind.nil | lists : 0, facts);
}

/** What `for` meets in a list, a range or a map. */
export function elementOf(shape: Shape): Shape {
  const others = (may(shape, Kind.range) ? Kind.integer : 0) | (may(shape, Kind.map) ? Kind.tuple : 0);
  return join(itemOf(shape), ofKinds(others));
}

/** Goes on only where each element of the source has the shape. */
export function narrowElements(source: Term, element: Shape, facts: Facts): void {
  // The empty map passes for the empty list. Were that counted for unknown values, no argument would be a list.
  const { rest } = facts.of(source);
  const maps = may(element, Kind.tuple) ? mapOf(ANY) : rest ? mapOf(NEVER) : NEVER;
  facts.narrow(source, joinAll([listOf(element), maps, may(element, Kind.integer) ? ofKinds(Kind.range) : NEVER]));
}

export function calculate(operands: readonly Term[], keepsIntegers: boolean, facts: Facts): Term {
  for (const operand of operands) facts.narrow(operand, ofKinds(NUMBER));
  const isInteger = keepsIntegers && operands.every((operand) => isOnly(facts.of(operand), Kind.integer));
  return { shape: ofKinds(isInteger ? Kind.integer : NUMBER) };
}

/** `[] ++ x` is `x`, whatever that is. */
export function joinLists(left: Term, right: Term, facts: Facts): Term {
  facts.narrow(left, listOf(ANY));
  return { shape: join(facts.of(left), facts.of(right)) };
}

/** Any two values compare, and numbers come before all else: only what is below a number must be one. */
export function compare(operator: Comparison, left: Term, right: Term): Term {
  return verdict((isTrue, facts) => {
    if (operator === "==" || operator === "!=") {
      const learn = isTrue === (operator === "==") ? learnEqual : learnUnequal;
      learn(left, facts.of(right), facts);
      learn(right, facts.of(left), facts);
      return;
    }
    const [lower, upper] = isTrue === operator.startsWith("<") ? [left, right] : [right, left];
    if (isOnly(facts.of(upper), NUMBER)) facts.narrow(lower, ofKinds(NUMBER));
  });
}

/** 1 equals 1.0, inside lists and maps too, and a tuple or a range may equal a map. */
function learnEqual(term: Term, other: Shape, facts: Facts): void {
  const alike = [NUMBER, Kind.map | Kind.range | Kind.tuple].filter((kinds) => may(other, kinds));
  facts.narrow(term, ofKinds(alike.reduce((all, kinds) => all | kinds, other.kinds)));
}

function learnUnequal(term: Term, { kinds }: Shape, facts: Facts): void {
  if (kinds === Kind.nil || kinds === Kind.true || kinds === Kind.false) facts.narrow(term, without(ANY, kinds));
}
