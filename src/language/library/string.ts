import { isValidUtf8 } from "../../protocol/value/text.js";
import type { Value } from "../../protocol/value/value.js";
import { isHex, toHex } from "../../support/hex.js";
import { chargeDigits, integerToText, type Numeric } from "../arithmetic/decimal.js";
import type { Run } from "../run.js";
import { asNumber, asText, wrongArgument } from "./arguments.js";
import { chargeText, checkTextLength, reserveText, toBytes } from "./costs.js";
import type { LibraryFunction, LibraryModule } from "./definition.js";
import { isProperList } from "./foreign-values.js";
import { countGraphemes } from "./graphemes.js";
import { plainList } from "./grow-list.js";
import { number, text } from "./signature.js";
import { toText } from "./to-text.js";

const INTEGER = /^[+-]?\d+$/;
/** Erlang takes a comma for the point. */
const FLOAT = /^[+-]?\d+[.,]\d+(?:e[+-]?\d+)?$/i;

/** Unlike interpolation, this drops the fraction of a whole float. */
export function numberToText(run: Run, value: Numeric): string {
  return typeof value === "bigint" || Number.isInteger(value) ? integerToText(BigInt(value), run) : toText(value, run);
}

function toNumber(run: Run, value: Value): Numeric | null {
  if (typeof value !== "string") return null;
  chargeText(run, value.length);
  if (INTEGER.test(value)) {
    chargeDigits(value.length, run);
    return BigInt(value);
  }
  const float = FLOAT.test(value) ? Number(value.replace(",", ".")) : Number.NaN;
  return Number.isFinite(float) ? float : null;
}

function includes(run: Run, whole: string, wanted: Value): boolean {
  const part = asText(wanted, "The second argument of String.in?");
  chargeText(run, whole.length + part.length);
  // A stray byte may be found inside a character.
  return isValidUtf8(part) ? whole.includes(part) : toBytes(run, whole).includes(toBytes(run, part));
}

/** For a function that reads characters, which Elixir finds among stray bytes by rules of its own. */
function asCharacters(run: Run, value: Value, role: string): string {
  const source = asText(value, role);
  if (!isValidUtf8(source)) {
    const message = `${role} holds bytes that are not UTF-8, for which the real node may give another result`;
    run.warn("not-text", message, "Work on String.to_hex(bytes), which has two digits for each byte.");
  }
  return source;
}

function caseChange(name: string, change: (source: string) => string): LibraryFunction {
  const role = `The argument of String.${name}`;
  return {
    name,
    parameters: [text("text")],
    returns: "string",
    call(run, value) {
      const source = asCharacters(run, value, role);
      chargeText(run, source.length);
      const changed = change(source);
      checkTextLength(changed.length);
      return changed;
    },
  };
}

export const STRING: LibraryModule = [
  {
    name: "size",
    parameters: [text("text")],
    returns: "integer",
    call: (run, value) => BigInt(countGraphemes(asCharacters(run, value, "The argument of String.size"), run)),
  },
  {
    name: "in?",
    parameters: [text("text"), text("part")],
    returns: "boolean",
    call(run, value, wanted) {
      const whole = asText(value, "The first argument of String.in?");
      if (isProperList(wanted)) return plainList(wanted).some((part) => includes(run, whole, part));
      // Erlang does not look at what is sought in an empty string.
      return whole === "" ? wanted === "" : includes(run, whole, wanted);
    },
  },
  {
    name: "to_hex",
    parameters: [text("text")],
    returns: "hex",
    call(run, value) {
      const source = asText(value, "The argument of String.to_hex");
      chargeText(run, source.length);
      if (isHex(source)) return source.toUpperCase();
      const bytes = toBytes(run, source);
      reserveText(run, bytes.length * 2);
      return toHex(bytes);
    },
  },
  caseChange("to_uppercase", (source) => source.toUpperCase()),
  // Elixir has no rule for a sigma at the end of a word.
  caseChange("to_lowercase", (source) => source.replaceAll("Σ", "σ").toLowerCase()),
  { name: "to_number", parameters: [text("text")], returns: { optional: "number" }, call: toNumber },
  {
    name: "from_number",
    parameters: [number("number")],
    returns: "string",
    call: (run, value) => numberToText(run, asNumber(value, "The argument of String.from_number")),
  },
  {
    name: "to_int",
    parameters: [text("text")],
    returns: "integer",
    portableSpelling: "String.to_number(text)",
    call(run, value) {
      const integer = toNumber(run, value);
      if (typeof integer === "bigint") return integer;
      throw wrongArgument("The argument of String.to_int", "a string of digits", value);
    },
  },
];
