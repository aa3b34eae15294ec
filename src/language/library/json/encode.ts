import { isValidUtf8 } from "../../../protocol/value/text.js";
import type { Value } from "../../../protocol/value/value.js";
import { Raise } from "../../raise.js";
import type { Run } from "../../run.js";
import { describe } from "../arguments.js";
import { chargeText, checkTextLength, warnIfOrderDiffers } from "../costs.js";
import { isMap, isProperList } from "../foreign-values.js";
import { plainList } from "../grow-list.js";
import { toText } from "../to-text.js";

const ESCAPE = /\\(?:u(....)|.)/g;

function quote(text: string): string {
  if (!isValidUtf8(text)) {
    throw new Raise(`JSON cannot hold ${describe(text)}, which is not valid UTF-8`, "String.to_hex spells any bytes.");
  }
  const quoted = JSON.stringify(text);
  // Jason writes its \u escapes in upper case.
  return quoted.includes("\\u")
    ? quoted.replace(ESCAPE, (whole, digits?: string) => (digits ? `\\u${digits.toUpperCase()}` : whole))
    : quoted;
}

/** Byte for byte what the real node's encoder gives. */
export function encodeJson(run: Pick<Run, "charge" | "warn">, root: Value): string {
  let json = "";
  const emit = (text: string) => {
    checkTextLength(json.length + text.length);
    chargeText(run, text.length);
    json += text;
  };
  const write = (value: Value): void => {
    run.charge(4);
    if (typeof value === "string") emit(quote(value));
    else if (value === null) emit("null");
    else if (typeof value !== "object") emit(toText(value, run));
    else if (isProperList(value)) {
      emit("[");
      plainList(value).forEach((item, position) => {
        if (position > 0) emit(",");
        write(item);
      });
      emit("]");
    } else if (isMap(value)) {
      warnIfOrderDiffers(run, value);
      emit("{");
      value.keys.forEach((key, position) => {
        if (isMap(key)) throw new Raise(`JSON cannot have the map ${describe(key)} as a key`);
        emit(`${position > 0 ? "," : ""}${quote(key === null ? "nil" : toText(key, run))}:`);
        write(value.values[position] as Value);
      });
      emit("}");
    } else throw new Raise(`JSON cannot hold ${describe(value)}`);
  };
  write(root);
  return json;
}
