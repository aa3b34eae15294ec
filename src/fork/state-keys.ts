import { checkScript } from "../language/check-script.js";
import { inferProgram } from "../language/interface/infer-program.js";
import { ANY, fieldOf, itemOf, keyOf, may, type Shape, STRING } from "../language/interface/shape.js";
import { Source } from "../language/syntax/source.js";
import { hasSpelledKeys, isSpelled, keySpelledBy } from "../network/spelled-keys.js";
import { InvalidContract } from "../protocol/contract/failure.js";
import { isList, type Value, ValueMap } from "../protocol/value/value.js";

export interface ReadState {
  readonly state: ValueMap;
  /** By field, the keys such as "1" that the network may have as 1. Where a run meets one as text, it is in doubt. */
  readonly doubtful: ReadonlyMap<Value, ReadonlySet<Value>>;
}

/** What a script may write under each key of its state, if that can be told. */
function stateShapes(code: string): ((key: string) => Shape) | undefined {
  try {
    const script = checkScript(new Source(code));
    return script.version === 1 ? inferProgram(script.program).written : undefined;
  } catch (error) {
    if (error instanceof InvalidContract) return undefined;
    throw error;
  }
}

/** Gives the keys in a state that came as JSON their true types, as far as the code that wrote it shows them. */
export function withTrueKeys(given: ValueMap, code: string | undefined): ReadState {
  const doubtful = new Map<Value, Set<Value>>();
  if (!hasSpelledKeys(given.values)) return { state: given, doubtful };
  const shapes = code === undefined ? undefined : stateShapes(code);

  function restore(value: Value, shape: Shape, field: Value): Value {
    if (isList(value)) return value.map((item) => restore(item, itemOf(shape), field));
    if (!(value instanceof ValueMap)) return value;
    const computed = keyOf(shape);
    const entries = value.entries().map(([key, item]): [Value, Value] => {
      const restored = restore(item, fieldOf(shape, String(key)), field);
      if (!isSpelled(key)) return [key, restored];
      const mayBeText = may(computed, STRING) || shape.fields?.has(String(key)) === true;
      if (!mayBeText || may(computed, ~STRING)) doubtful.set(field, (doubtful.get(field) ?? new Set()).add(key));
      return [mayBeText || computed.kinds === 0 ? key : (keySpelledBy(key) as Value), restored];
    });
    return ValueMap.from(entries);
  }

  const values = given.entries().map(([field, value]) => restore(value, shapes?.(String(field)) ?? ANY, field));
  return { state: new ValueMap(given.keys, values), doubtful };
}
