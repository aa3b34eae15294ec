export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86_400;
export const YEAR = 365 * DAY;

const SPANS = [
  [YEAR, "y"],
  [DAY, "d"],
  [HOUR, "h"],
  [MINUTE, "min"],
  [1, "s"],
] as const;

// Times are shown in UTC, the zone in which crons are read. `toUTCString` gives "Tue, 01 Jan 2030 00:00:00 GMT".
const spelled = (seconds: number) => new Date(seconds * 1000).toUTCString();

export const formatDate = (seconds: number) => spelled(seconds).slice(5, -13).replace(/^0/, "");
export const formatClock = (seconds: number) => spelled(seconds).slice(-12, -4);
export const formatTime = (seconds: number) => `${formatDate(seconds)}, ${formatClock(seconds)}`;

/** In its two largest units: `3 d 4 h`. */
export function formatSpan(seconds: number): string {
  const index = SPANS.findIndex(([size]) => seconds >= size);
  const [first, second] = index < 0 ? [] : SPANS.slice(index);
  if (!first) return "0 s";
  const rest = second ? Math.floor((seconds % first[0]) / second[0]) : 0;
  return `${Math.floor(seconds / first[0])} ${first[1]}${rest > 0 ? ` ${rest} ${second?.[1]}` : ""}`;
}
