import { formatFloat } from "./float.js";
import { isList, type Value, ValueMap } from "./value.js";

const PLAIN_KEY = /^[a-z_]\w*$/i;

/** A value as a contract's author would write it, cut to about `limit` characters. */
export function inspectValue(value: Value, limit = 400): string {
  let text = "";
  const writeAll = <T>(items: readonly T[], writeItem: (item: T, position: number) => void) => {
    text += "[";
    for (let position = 0; position < items.length && text.length <= limit; position++) {
      if (position > 0) text += ", ";
      writeItem(items[position] as T, position);
    }
    text += "]";
  };
  const write = (item: Value): void => {
    if (isList(item)) writeAll(item, write);
    else if (item instanceof ValueMap) writeMap(item);
    else if (typeof item === "string") text += JSON.stringify(item.slice(0, limit));
    else text += item === null ? "nil" : typeof item === "number" ? formatFloat(item) : String(item);
  };
  const writeMap = ({ keys, values }: ValueMap) => {
    if (keys.length === 0) text += "Map.new()";
    else
      writeAll(keys, (key, position) => {
        if (typeof key === "string" && PLAIN_KEY.test(key)) text += key;
        else write(key);
        text += ": ";
        write(values[position] as Value);
      });
  };
  write(value);
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}
