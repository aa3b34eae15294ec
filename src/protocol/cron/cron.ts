import {
  type CalendarDay,
  type CronItem,
  DAY,
  DAY_OF_MONTH,
  type FieldKind,
  HOUR,
  MalformedCron,
  MINUTE,
  MONTH,
  readField,
  SECOND,
  WEEKDAY,
  YEAR,
} from "./cron-fields.js";

export interface CronSchedule {
  /** The first tick after an instant, both in Unix seconds; undefined if none ever comes. */
  next(after: number): number | undefined;
  /** Why the real node crashes when it looks for a tick. Such a cron has none. */
  readonly crash?: string;
}

/** How a production node reads a cron. A local node reads the second before these. */
export const PRODUCTION_FIELDS = [MINUTE, HOUR, DAY_OF_MONTH, MONTH, WEEKDAY, YEAR];
export const LOCAL_FIELDS = [SECOND, ...PRODUCTION_FIELDS];

/** With the second first. */
const NICKNAMES = new Map([
  ["@yearly", "0 0 0 1 1"],
  ["@annually", "0 0 0 1 1"],
  ["@monthly", "0 0 0 1"],
  ["@weekly", "0 0 0 * * 0"],
  ["@daily", "0 0 0"],
  ["@midnight", "0 0 0"],
  ["@hourly", "0 0"],
  ["@minutely", "0"],
  ["@secondly", "*"],
]);

/** The real node gives up after as many moves. */
const MAX_MOVES = 10_000;
const LAST_YEAR = 9999;

/** Five fields or fewer are read as in production, and more as on a local node. */
export function fieldKindsOf(text: string): readonly FieldKind[] {
  return text.split(" ", 6).length > 5 ? LOCAL_FIELDS : PRODUCTION_FIELDS;
}

/**
 * Reads an interval in UTC, as the real node does. Fields left out at the end are `*`, and all fields must match.
 * Throws `MalformedCron`.
 */
export function parseCron(text: string, kinds = fieldKindsOf(text)): CronSchedule {
  try {
    return text.startsWith("@") ? parseNickname(text) : parseFields(text, kinds);
  } catch (error) {
    throw error instanceof MalformedCron ? new MalformedCron(error.reason, error.crashes, text) : error;
  }
}

function parseFields(text: string, kinds: readonly FieldKind[]): CronSchedule {
  const written = text.split(" ", kinds.length + 1);
  const fields = kinds.map((kind, position) => readField(written[position] ?? "*", kind));
  if (written.length > kinds.length) throw new MalformedCron(`it has more than ${kinds.length} fields`);
  const crash = fields.flat().find((item) => item.crash)?.crash;
  if (crash) return { next: () => undefined, crash };
  return scheduleOf((kind) => fields[kinds.indexOf(kind)] ?? readField("0", kind));
}

function parseNickname(text: string): CronSchedule {
  const name = text.toLowerCase();
  if (name === "@reboot") return { next: () => undefined, crash: "@reboot names no time" };
  const fields = NICKNAMES.get(name);
  if (!fields) throw new MalformedCron(`it is none of ${[...NICKNAMES.keys()].join(", ")}`);
  return parseFields(fields, LOCAL_FIELDS);
}

function scheduleOf(itemsOf: (kind: FieldKind) => readonly CronItem[]): CronSchedule {
  const nextTime = timeFinder(itemsOf);
  const nextDay = dayFinder(itemsOf);
  const firstTime = nextTime(0);
  // A jump asks for tick after tick, and most fall on the day of the one before.
  let lastDay: number | undefined;
  return {
    next(after) {
      if (firstTime === undefined) return undefined;
      const from = Math.floor(after) + 1;
      const today = Math.floor(from / DAY);
      const timeToday = nextTime(from - today * DAY);
      if (timeToday === undefined || lastDay !== today) lastDay = nextDay(timeToday === undefined ? today + 1 : today);
      if (lastDay === undefined) return undefined;
      return lastDay * DAY + (lastDay === today ? (timeToday as number) : firstTime);
    },
  };
}

function allowedValues(items: readonly CronItem[], { most }: FieldKind): boolean[] {
  return Array.from({ length: most + 1 }, (_, value) => items.some(({ matches }) => matches?.(value)));
}

/** Finds the first second of a day, from a given one on, that the cron's second, minute and hour allow. */
function timeFinder(itemsOf: (kind: FieldKind) => readonly CronItem[]): (from: number) => number | undefined {
  const [hours, minutes, seconds] = [HOUR, MINUTE, SECOND].map((kind) => allowedValues(itemsOf(kind), kind)) as [
    boolean[],
    boolean[],
    boolean[],
  ];
  return (from) => {
    for (let time = from; time < DAY; ) {
      const second = seconds.indexOf(true, time % 60);
      if (!hours[Math.floor(time / 3600)]) time += 3600 - (time % 3600);
      else if (second < 0 || !minutes[Math.floor(time / 60) % 60]) time += 60 - (time % 60);
      else return time - (time % 60) + second;
    }
    return undefined;
  };
}

/** Finds the first day, from a given one on, that the cron's other fields allow. Days count from 1970-01-01. */
function dayFinder(itemsOf: (kind: FieldKind) => readonly CronItem[]): (from: number) => number | undefined {
  const dayTest = (kind: FieldKind) => {
    const allowed = allowedValues(itemsOf(kind), kind);
    const picks = itemsOf(kind).flatMap(({ pick }) => pick ?? []);
    return (value: number, date: CalendarDay) => allowed[value] || picks.some((pick) => pick(date) === date.day);
  };
  const [isDay, isWeekday] = [dayTest(DAY_OF_MONTH), dayTest(WEEKDAY)];
  const months = allowedValues(itemsOf(MONTH), MONTH);
  const years = itemsOf(YEAR);
  const numberOf = (year: number, month: number) => Date.UTC(year, month - 1) / (DAY * 1000);
  return (from) => {
    const start = new Date(from * DAY * 1000);
    let [year, month, day] = [start.getUTCFullYear(), start.getUTCMonth() + 1, start.getUTCDate()];
    for (let moves = 0; moves < MAX_MOVES && year <= LAST_YEAR; moves++) {
      if (!years.some(({ matches }) => matches?.(year))) month = 12;
      else if (months[month]) {
        const first = numberOf(year, month);
        const daysInMonth = numberOf(year, month + 1) - first;
        for (; day <= daysInMonth; day++, moves++) {
          const number = first + day - 1;
          const date = { number, day, daysInMonth, weekday: ((number + 3) % 7) + 1 };
          if (isDay(day, date) && isWeekday(date.weekday, date)) return number;
        }
      }
      [year, month, day] = month === 12 ? [year + 1, 1, 1] : [year, month + 1, 1];
    }
    return undefined;
  };
}
