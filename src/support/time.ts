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

const PART = /(\d+(?:\.\d+)?)\s*([a-z]+)(?:[\s,]+(?:and\s+)?)?/gy;
const ISO_DURATION = /^p((?:[\d.]+[ymwd])*)(?:t((?:[\d.]+[hms])+))?$/;
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(?:[.,]\d+)?\s?(Z|UTC|[+ -]\d\d(?::?\d\d)?)?)?$/i;
const MAX_LENGTH = 100;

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
  const lower = given.toLowerCase().replace(/^\+/, "");
  if (lower.startsWith("-")) throw refuse("is negative: time only moves forward. Revert to a snapshot to go back.");
  const [iso, days = "", hours = ""] = ISO_DURATION.exec(lower) ?? [];
  const text = iso ? days.replace("m", "mo") + hours : /^\d+(\.\d+)?$/.test(lower) ? `${lower}s` : lower;
  const parts = [...text.matchAll(PART)];
  if (given.length > MAX_LENGTH || parts.length === 0 || parts.map(([part]) => part).join("") !== text) {
    throw refuse('is not understood. Write it as "90s", "1h30m", "2 weeks" or a number of seconds.');
  }
  let seconds = 0;
  for (const [, count, unit = ""] of parts) {
    const size = UNITS.get(unit);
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

/** An instant in Unix seconds, from Unix seconds, a `Date` or ISO 8601. A time without a zone is UTC. */
export function parseTime(time: string | number | Date): number {
  const text = time instanceof Date ? String(Math.floor(time.getTime() / 1000)) : String(time).trim();
  const refuse = (reason: string) =>
    new DevnodeError("invalid_time", `The time "${text.slice(0, MAX_LENGTH)}" ${reason}`);
  const seconds = /^\d+$/.test(text) ? Number(text) : parseIsoDate(text);
  if (seconds === undefined)
    throw refuse('is not understood. Write Unix seconds or ISO 8601, as "2030-01-31T12:00:00Z".');
  if (seconds < 0) throw refuse("is before 1970.");
  if (seconds > LATEST_TIME) throw refuse(`looks like milliseconds. Give Unix seconds: ${Math.floor(seconds / 1000)}.`);
  return seconds;
}

/** Unix seconds as ISO 8601. */
export function formatTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace(".000Z", "Z");
}

export const toSeconds = (milliseconds: number): number => Math.floor(milliseconds / 1000);
