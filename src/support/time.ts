import { types } from "node:util";
import { DevnodeError } from "./errors.js";
import { didYouMean } from "./suggest.js";

/** The end of the year 9999, in Unix seconds. */
export const LATEST_TIME = 253_402_300_799;

const DAY = 86_400;
const UNITS = new Map(
  (
    [
      [1, "s sec secs second seconds"],
      [60, "m min mins minute minutes"],
      [3600, "h hr hrs hour hours"],
      [DAY, "d day days"],
      [7 * DAY, "w wk wks week weeks"],
      [30 * DAY, "mo month months"],
      [365 * DAY, "y yr yrs year years"],
    ] as const
  ).flatMap(([seconds, names]) => names.split(" ").map((name) => [name, seconds] as const)),
);

const PART = /(\d+(?:\.\d+)?)\s*([a-z]+)(?:[\s,]+(?:and\s+)?)?/giy;
const ISO_DURATION = /^p((?:[\d.]+[ymwd])*)(?:t((?:[\d.]+[hms])+))?$/;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:[.,]\d+)?)?\s?(Z|UTC|[+ -]\d\d(?::?\d\d)?)?)?$/i;
/** A date, and perhaps a time, without its dashes and colons. */
const COMPACT_DATE = /^(20\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(?:([01]\d|2[0-3])([0-5]\d)([0-5]\d)?)?$/;
const MAX_LENGTH = 100;

/** Whether the letter at `index` of these units may mean months, as in "6M", "1y6m" and "2m15d", but not "1H30M". */
function mayBeMonths(units: readonly string[], index: number): boolean {
  if (units[index]?.toLowerCase() !== "m") return false;
  const [before = 0, next = 0] = [index - 1, index + 1].map((at) => UNITS.get(units[at]?.toLowerCase() ?? ""));
  if (before > 30 * DAY || next >= DAY) return true;
  return units[index] === "M" && before === 0 && next === 0;
}

/**
 * A length of time in seconds. A month is 30 days and a year 365.
 *
 * @example parseDuration("1h30m") // 5400; also "90s", "2 weeks", "PT1H", 3600
 */
export function parseDuration(duration: string | number): number {
  const given = String(duration)
    .trim()
    .slice(0, MAX_LENGTH + 1);
  const refuse = (reason: string) => new DevnodeError("invalid_duration", `The duration "${given}" ${reason}`);
  const unsigned = given.replace(/^\+/, "");
  if (unsigned.startsWith("-")) throw refuse("is negative: time only moves forward. Revert to a snapshot to go back.");
  const [iso, days = "", hours = ""] = ISO_DURATION.exec(unsigned.toLowerCase()) ?? [];
  const text = iso ? days.replace("m", "mo") + hours.replace("m", "min") : unsigned.replace(/^\d+(\.\d+)?$/, "$&s");
  const parts = [...text.matchAll(PART)];
  if (given.length > MAX_LENGTH || parts.length === 0 || parts.map(([part]) => part).join("") !== text) {
    throw refuse('is not understood. Write it as "90s", "1h30m", "2 weeks" or a number of seconds.');
  }
  const units = parts.map(([, , unit = ""]) => unit);
  let seconds = 0;
  for (const [index, [, count, letters = ""]] of parts.entries()) {
    if (mayBeMonths(units, index))
      throw refuse(`is ambiguous. Write "${count}mo" for months, or "${count}min" for minutes.`);
    const unit = letters.toLowerCase();
    const size = UNITS.get(unit);
    if (unit === "ms") throw refuse('has the unknown unit "ms". The chain counts whole seconds.');
    if (!size)
      throw refuse(
        `has the unknown unit "${unit}". The units are s, m, h, d, w, mo and y.${didYouMean(unit, UNITS.keys())}`,
      );
    seconds += Number(count) * size;
  }
  if (Math.abs(seconds - Math.round(seconds)) > 1e-6) throw refuse("is not a whole number of seconds.");
  if (seconds > LATEST_TIME) throw refuse("is too long. Is it in milliseconds?");
  return Math.round(seconds);
}

function parseIsoDate(text: string): number | undefined {
  const [, date, time = "00:00", second = ":00", zone = "Z"] = ISO_DATE.exec(text) ?? [];
  // Date.parse would turn the 30th of February into March.
  const midnight = Date.parse(`${date}T00:00Z`);
  if (Number.isNaN(midnight) || new Date(midnight).toISOString().slice(0, 10) !== date) return undefined;
  // A "+" in a query string arrives as a space.
  const digits = zone.slice(1).replace(":", "").padEnd(4, "0");
  const offset = /\d/.test(zone) ? `${zone[0] === "-" ? "-" : "+"}${digits.slice(0, 2)}:${digits.slice(2)}` : "Z";
  const milliseconds = Date.parse(`${date}T${time}${second}${offset}`);
  return Number.isNaN(milliseconds) ? undefined : milliseconds / 1000;
}

const timeError = (text: string, reason: string) =>
  new DevnodeError("invalid_time", `The time "${text.slice(0, MAX_LENGTH)}" ${reason}`);

function refuseCompactDate(text: string): void {
  const [found, year, month, day, hour, minute, second = "00"] = COMPACT_DATE.exec(text) ?? [];
  if (!found) return;
  const meant = `${year}-${month}-${day}${hour ? `T${hour}:${minute}:${second}Z` : ""}`;
  throw timeError(text, `looks like a date, but digits alone are Unix seconds. Write "${meant}".`);
}

/** An instant in Unix seconds, from Unix seconds, a `Date` or ISO 8601. A time without a zone is UTC. */
export function parseTime(time: string | number | Date): number {
  // Not `instanceof`, since fake timers replace the class.
  const isDate = types.isDate(time);
  const text = isDate && !Number.isNaN(time.getTime()) ? String(toSeconds(time.getTime())) : String(time).trim();
  const refuse = (reason: string) => timeError(text, reason);
  // Eight digits are a time in 1970, which only a chain's start can be without an error.
  if (!isDate && text.length > 8) refuseCompactDate(text);
  if (/^\d{9,}\.\d+$/.test(text)) throw refuse(`has a fraction. Give whole seconds: ${text.split(".")[0]}.`);
  const seconds = /^-?\d+$/.test(text) ? Number(text) : parseIsoDate(text);
  if (seconds === undefined)
    throw refuse('is not understood. Write Unix seconds or ISO 8601, as "2030-01-31T12:00:00Z".');
  if (seconds < 0) throw refuse("is before 1970.");
  if (seconds > LATEST_TIME) throw refuse(`looks like milliseconds. Give Unix seconds: ${toSeconds(seconds)}.`);
  return seconds;
}

/** As `parseTime`, for when a chain starts. There "2030" or "20300101" would start it in 1970 without a word. */
export function parseStartTime(time: string | number | Date): number {
  const text = String(time).trim();
  refuseCompactDate(text);
  if (/^20[1-9]\d$/.test(text))
    throw timeError(text, `looks like a year, but digits alone are Unix seconds. Write "${text}-01-01".`);
  return parseTime(time);
}

/** Unix seconds as ISO 8601. */
export function formatTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace(".000Z", "Z");
}

export const toSeconds = (milliseconds: number): number => Math.floor(milliseconds / 1000);
