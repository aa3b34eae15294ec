import { isMap } from "../api/json.js";

/** A side is undefined where the value was added or removed. */
export interface Change {
  readonly path: readonly (string | number)[];
  readonly before?: unknown;
  readonly after?: unknown;
}

const MAX_DEPTH = 8;

const isSame = (a: unknown, b: unknown) => a === b || JSON.stringify(a) === JSON.stringify(b);
const own = (map: Record<string, unknown>, key: string) => (Object.hasOwn(map, key) ? map[key] : undefined);

/** Sets aside what two lists share at either end, so that an item put in front is one change. */
function diffLists(before: readonly unknown[], after: readonly unknown[], path: Change["path"]): Change[] {
  const shortest = Math.min(before.length, after.length);
  let head = 0;
  while (head < shortest && isSame(before[head], after[head])) head++;
  let tail = 0;
  while (head + tail < shortest && isSame(before.at(-1 - tail), after.at(-1 - tail))) tail++;
  const was = before.slice(head, before.length - tail);
  const is = after.slice(head, after.length - tail);
  return (was.length > is.length ? was : is).flatMap((_, at) => diff(was[at], is[at], [...path, head + at]));
}

export function diff(before: unknown, after: unknown, path: Change["path"] = []): Change[] {
  if (path.length < MAX_DEPTH && isMap(before) && isMap(after)) {
    const keys = [...new Set([...Object.keys(before), ...Object.keys(after)])];
    return keys.flatMap((key) => diff(own(before, key), own(after, key), [...path, key]));
  }
  if (path.length < MAX_DEPTH && Array.isArray(before) && Array.isArray(after)) return diffLists(before, after, path);
  return isSame(before, after) ? [] : [{ path, before, after }];
}
