import { isNumeric } from "../../language/arithmetic/decimal.js";
import { isAddress } from "../../protocol/address.js";
import { identical, type Value } from "../../protocol/value/value.js";
import { matchingText } from "../draw/matching-text.js";
import { OUTCOMES, type Outcome, type Sighting, wantedBy } from "../guidance/sightings.js";
import type { Random } from "../random.js";
import type { Input } from "../steps/inputs.js";
import { difference, plus, SMALLEST } from "../steps/numbers.js";
import type { Senders } from "../world/senders.js";

/** A comparison would come out as wanted if the side that is `found` were `wanted`. */
export interface Swap {
  readonly found: Value;
  readonly wanted: Value;
}

const MOST_CANDIDATES = 3;

/** `others` are the comparisons of the same step. */
export function swapsFor(
  sighting: Sighting,
  outcome: Outcome,
  others: readonly Sighting[],
  senders: Senders,
  random: Random,
): Swap[] {
  const { relation, left, right } = sighting;
  if (outcome === OUTCOMES.unlike) {
    if (typeof left !== "string") return [];
    // What else the same value was compared with is likely to be allowed.
    const allowed = others.filter((other) => other.left === left && other.relation !== "matches").flatMap(wantedBy);
    const choices = [...allowed, ...(isAddress(left) ? senders.usual : [])].filter((other) => other !== left);
    return [{ found: left, wanted: random.pick(choices) ?? `${left}a` }];
  }
  if (relation === "matches") return [{ found: left, wanted: matchingText(String(right), random) }];
  const beyond = (value: Value, way: number) =>
    isNumeric(value) ? plus(value, way * (typeof value === "bigint" ? 1 : SMALLEST)) : value;
  return random
    .order(wantedBy(sighting).slice(0, 100))
    .slice(0, MOST_CANDIDATES)
    .flatMap((other) => [
      { found: left, wanted: beyond(other, outcome) },
      { found: other, wanted: beyond(left, -outcome) },
    ]);
}

/** The text that would stand in the place of `part`, if `found` were `wanted`. */
function partIn(part: string, found: string, wanted: string): string | undefined {
  const at = part === "" && found !== "" ? -1 : found.toUpperCase().lastIndexOf(part.toUpperCase());
  if (at < 0) return undefined;
  const [before, after] = [found.slice(0, at), found.slice(at + part.length)];
  const fits = wanted.length >= before.length + after.length && wanted.startsWith(before) && wanted.endsWith(after);
  return fits ? wanted.slice(before.length, wanted.length - after.length) : undefined;
}

function replacementOf(value: Value, { found, wanted }: Swap): Value | undefined {
  if (typeof found === "string" && typeof wanted === "string") {
    if (typeof value === "string") return partIn(value, found, wanted);
    // A number may have become part of a key.
    const digits = typeof value === "bigint" ? partIn(String(value), found, wanted) : undefined;
    return digits !== undefined && /^-?\d{1,40}$/.test(digits) ? BigInt(digits) : undefined;
  }
  // A text may have been read as a number.
  if (typeof value === "string" && isNumeric(found))
    return value !== "" && Number(value) === Number(found) ? String(wanted) : undefined;
  const isSame = isNumeric(value) && isNumeric(found) ? difference(value, found) === 0 : identical(value, found);
  return isSame ? wanted : undefined;
}

/** What to put in an input that seems to have become a side of the comparison. */
export function substituteFor(
  { role, value }: Pick<Input, "role" | "value">,
  swap: Swap,
  senders: Senders,
): Value | undefined {
  const replacement = replacementOf(value, swap);
  if (replacement === undefined || identical(replacement, value)) return undefined;
  if (role === "sender") return senders.all.has(String(replacement)) ? replacement : undefined;
  if (role === "token") return isAddress(String(replacement)) ? String(replacement).toUpperCase() : undefined;
  // What no call can carry, such as a map with numbers for keys, stays out.
  if (typeof replacement === "object" && replacement !== null) return undefined;
  return role === "argument" || isNumeric(replacement) ? replacement : undefined;
}
