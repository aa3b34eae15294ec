import { DevnodeError } from "../../support/errors.js";

export const DAY = 86_400;

/** A day of the calendar. Monday is 1 and Sunday 7. */
export interface CalendarDay {
  /** Counted from 1970-01-01. */
  readonly number: number;
  readonly day: number;
  readonly weekday: number;
  readonly daysInMonth: number;
}

export interface FieldKind {
  readonly name: string;
  readonly least: number;
  readonly most: number;
  /** In order, from 1. */
  readonly names?: readonly string[];
}

export const SECOND: FieldKind = { name: "second", least: 0, most: 59 };
export const MINUTE: FieldKind = { name: "minute", least: 0, most: 59 };
export const HOUR: FieldKind = { name: "hour", least: 0, most: 23 };
export const DAY_OF_MONTH: FieldKind = { name: "day of month", least: 1, most: 31 };
export const MONTH: FieldKind = {
  name: "month",
  least: 1,
  most: 12,
  names: "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" "),
};
export const WEEKDAY: FieldKind = {
  name: "day of week",
  least: 0,
  most: 7,
  names: "MON TUE WED THU FRI SAT SUN".split(" "),
};
export const YEAR: FieldKind = { name: "year", least: Number.NEGATIVE_INFINITY, most: Number.POSITIVE_INFINITY };

/** One of the things that commas separate in a field. */
export interface CronItem {
  readonly matches?: (value: number) => boolean;
  /** For `L`, `W` and `#`: the day that it picks in the month of a date. */
  readonly pick?: (date: CalendarDay) => number;
  /** Why the real node, which reads this item, crashes when it looks for a date. */
  readonly crash?: string;
}

/** `rank` is what it counts as at the end of a range, where `L`, `W` and `#` come after every number. */
type CronValue = CronItem & { readonly rank: number };

/** A cron that the real node cannot read. */
export class MalformedCron extends DevnodeError {
  constructor(
    readonly reason: string,
    /** Whether its parser raises, where it otherwise refuses. */
    readonly crashes = false,
    text = "",
  ) {
    super("invalid_cron", `The cron "${text.slice(0, 80)}" is malformed: ${reason}`);
  }
}

const INTEGER = /^[+-]?\d+$/;
const STARTS_AS_INTEGER = /^[+-]?\d/;
const AFTER_NUMBERS = 100;
const SUNDAY = 7;

/** Throws `MalformedCron`. */
export function readField(text: string, kind: FieldKind): CronItem[] {
  const items = Array.from(new Set(text.split(",")), (item) => readItem(item, kind));
  return text.split(",", 1)[0] === "*" ? items.slice(0, 1) : items;
}

function readItem(text: string, kind: FieldKind): CronItem {
  if (text === "*") return { matches: () => true };
  if (text.includes("/")) return readStep(text, kind);
  if (!/.-./.test(text)) return readValue(text, kind);
  const { matches } = readRange(text, kind);
  // Sunday is 0 as well as 7, except under a step.
  return { matches: kind === WEEKDAY ? (value) => matches(value) || matches(value % SUNDAY) : matches };
}

/** After `*` a step takes the multiples of its size, whatever the field starts from. */
function readStep(text: string, kind: FieldKind): CronItem {
  const [base = "", size = "", ...others] = text.split("/");
  if (others.length > 0) throw new MalformedCron(`"${text}" has more than one step`, true);
  if (base !== "*" && !base.includes("-")) {
    throw new MalformedCron(`the step in "${text}" must follow * or a range`);
  }
  const range = base === "*" ? undefined : readRange(base, kind);
  const step = INTEGER.test(size) ? Number(size) : 0;
  if (step === 0) {
    throw new MalformedCron(`"${size}" is not the size of a step`, !!range && !STARTS_AS_INTEGER.test(size));
  }
  if (!range) return { matches: (value) => value % step === 0 };
  const { from, matches } = range;
  if (from.pick && matches(1)) return { crash: `it cannot count the steps of "${text}"` };
  return { matches: (value) => matches(value) && (value - from.rank) % step === 0 };
}

/** A range that runs backwards wraps around. */
function readRange(text: string, kind: FieldKind): { from: CronValue; matches: (value: number) => boolean } {
  const ends = text.split("-");
  if (ends.length !== 2) throw new MalformedCron(`"${text}" is not a range`);
  const [from, to] = ends.map((end) => readValue(end, kind)) as [CronValue, CronValue];
  const wraps = from.rank > to.rank;
  return {
    from,
    matches: (value) => (wraps ? value >= from.rank || value <= to.rank : value >= from.rank && value <= to.rank),
  };
}

function readValue(text: string, kind: FieldKind): CronValue {
  const special = kind === DAY_OF_MONTH ? readSpecialDay(text) : kind === WEEKDAY && readSpecialWeekday(text);
  if (special) return special;
  const rank = text === "L" && kind.names ? kind.most : readNumber(text, kind, kind === YEAR);
  return { rank, matches: (value) => value === rank || (kind === WEEKDAY && value % SUNDAY === rank) };
}

function readNumber(text: string, { name, least, most, names = [] }: FieldKind, crashesOnSuffix = false): number {
  const named = names.indexOf(text.toUpperCase()) + 1;
  const number = named || (INTEGER.test(text) ? Number(text) : Number.NaN);
  if (number >= least && number <= most) return number;
  if (text === "") throw new MalformedCron(`its ${name} is empty`);
  const crashes = crashesOnSuffix && Number.isNaN(number) && STARTS_AS_INTEGER.test(text);
  const bounds = Number.isNaN(number) ? "" : `, which goes from ${least} to ${most}`;
  throw new MalformedCron(`"${text}" is not a value of the ${name}${bounds}`, crashes);
}

function weekdayOf(day: number, date: CalendarDay): number {
  return ((date.weekday - 1 + day - date.day + 35) % 7) + 1;
}

/** The day from Monday to Friday that is nearest to one, without leaving the month. */
function nearestWorkday(wanted: number, date: CalendarDay): number {
  const day = Math.min(wanted, date.daysInMonth);
  const weekday = weekdayOf(day, date);
  if (weekday === SUNDAY) return day < date.daysInMonth ? day + 1 : day - 2;
  if (weekday === 6) return day > 1 ? day - 1 : day + 2;
  return day;
}

function readSpecialDay(text: string): CronValue | undefined {
  if (text === "L") return { rank: AFTER_NUMBERS, pick: (date) => date.daysInMonth };
  if (!text.endsWith("W")) return undefined;
  const day = text === "LW" ? DAY_OF_MONTH.most + 1 : readNumber(text.slice(0, -1), DAY_OF_MONTH, true);
  return { rank: AFTER_NUMBERS + day, pick: (date) => nearestWorkday(day, date) };
}

function readSpecialWeekday(text: string): CronValue | undefined {
  const [, name, nth] = /^(.+)L$/s.exec(text) ?? /^(.*)#(\d+)$/s.exec(text) ?? [];
  if (name === undefined) return undefined;
  if (nth !== undefined && name.includes("#")) throw new MalformedCron(`"${text}" has more than one #`, true);
  const weekday = readNumber(name, WEEKDAY);
  const count = Number(nth);
  const rank = nth === undefined ? AFTER_NUMBERS + weekday : 2 * AFTER_NUMBERS + weekday + count / (count + 1);
  const crash = weekday === 0 && count !== 0 ? `in "${text}" it knows Sunday only as 7` : undefined;
  const pick = (date: CalendarDay) => {
    const { daysInMonth } = date;
    if (nth === undefined) return daysInMonth - ((weekdayOf(daysInMonth, date) - weekday + 7) % 7);
    const day = count === 0 ? 0 : 1 + ((weekday - weekdayOf(1, date) + 7) % 7) + 7 * (count - 1);
    // A fifth Friday that falls in the next month is taken for the day with that number in this one.
    return day >= 1 && day <= daysInMonth ? day : new Date((date.number - date.day + day) * DAY * 1000).getUTCDate();
  };
  return { rank, pick, crash };
}
