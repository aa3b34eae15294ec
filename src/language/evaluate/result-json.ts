import { isValidUtf8 } from "../../protocol/value/text.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { isMap, isProperList } from "../library/foreign-values.js";
import { toText } from "../library/to-text.js";
import { Raise } from "../raise.js";

/** A function's result as the real node's JSON encoder treats it. */
export interface ResultJson {
  /** With keys that are nil or lists spelled as that encoder spells them. */
  readonly value: Value;
  /** What in the result the encoder crashes on, such as "a map as a key". */
  readonly unencodable?: string;
}

export function resultAsJson(result: Value): ResultJson {
  let unencodable: string | undefined;

  function spell(key: Value): Value {
    if (key === null) return "nil";
    if (typeof key !== "object") return convert(key);
    try {
      return toText(key);
    } catch (error) {
      if (!(error instanceof Raise)) throw error;
      unencodable = isList(key) ? "a key that is a list of other things than text" : "a map as a key";
      return key;
    }
  }

  /** The same list if nothing in it changes, since a result may be large. */
  function convertAll(items: readonly Value[], change: (item: Value) => Value): readonly Value[] {
    let changed: Value[] | undefined;
    items.forEach((item, position) => {
      const converted = change(item);
      if (converted === item) return;
      changed ??= [...items];
      changed[position] = converted;
    });
    return changed ?? items;
  }

  function convert(value: Value): Value {
    if (typeof value === "string" && !isValidUtf8(value)) unencodable = "bytes that are not UTF-8";
    if (typeof value !== "object" || value === null) return value;
    if (isProperList(value)) return convertAll(value, convert);
    if (!isMap(value)) {
      unencodable = "a value that JSON has no form for";
      return value;
    }
    const [keys, values] = [convertAll(value.keys, spell), convertAll(value.values, convert)];
    if (keys === value.keys && values === value.values) return value;
    return ValueMap.from(keys.map((key, position) => [key, values[position] as Value]));
  }

  const value = convert(result);
  return { value, unencodable };
}

export const UNENCODABLE_HINT =
  "Give only text, numbers, lists, and maps with text as keys. String.to_hex spells any bytes.";

export function unencodableResult(name: string, unencodable: string) {
  return {
    code: "real-node-crashes",
    message: `The real node crashes on the result of ${name}, which has ${unencodable}`,
    hint: UNENCODABLE_HINT,
  };
}
