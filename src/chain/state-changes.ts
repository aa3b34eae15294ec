import { compareKeys, identical, isList, type List, type Value, ValueMap } from "../protocol/value/value.js";

/** Without `before` something was added there, and without `after` it was removed. */
export interface Change {
  /** Keys of maps and positions in lists, from the top. A position counts the changes before this one as made. */
  readonly path: List;
  readonly before?: Value;
  readonly after?: Value;
}

function* changesOfMap(before: ValueMap, after: ValueMap, path: List): Generator<Change> {
  for (let left = 0, right = 0; left < before.size || right < after.size; ) {
    const [oldKey, newKey] = [before.keys[left], after.keys[right]];
    const order = oldKey === undefined ? 1 : newKey === undefined ? -1 : compareKeys(oldKey, newKey);
    const was = order <= 0 ? before.values[left++] : undefined;
    const is = order >= 0 ? after.values[right++] : undefined;
    if (was !== is) yield* changesBetween(was, is, [...path, (order <= 0 ? oldKey : newKey) as Value]);
  }
}

/** What the two have in common at either end stays, so that an item put in or taken out is one change. */
function* changesOfList(before: List, after: List, path: List): Generator<Change> {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < shorter && identical(before[start] as Value, after[start] as Value)) start++;
  let tail = 0;
  while (tail < shorter - start && identical(before.at(-1 - tail) as Value, after.at(-1 - tail) as Value)) tail++;
  const [oldEnd, newEnd] = [before.length - tail, after.length - tail];
  for (let at = start; at < oldEnd || at < newEnd; at++) {
    const [was, is] = [at < oldEnd ? before[at] : undefined, at < newEnd ? after[at] : undefined];
    if (was !== is) yield* changesBetween(was, is, [...path, BigInt(Math.min(at, newEnd))]);
  }
}

/** The smallest parts that differ. Parts that the two values share are passed over unread. */
export function* changesBetween(
  before: Value | undefined,
  after: Value | undefined,
  path: List = [],
): Generator<Change> {
  if (before === after) return;
  if (before instanceof ValueMap && after instanceof ValueMap) yield* changesOfMap(before, after, path);
  else if (isList(before) && isList(after)) yield* changesOfList(before, after, path);
  else yield { path, before, after };
}

/** A change as a value that can be encoded: its path, whether something was there, and what is there now, if anything. */
export const toPatch = ({ path, before, after }: Change): List => [
  path,
  before !== undefined,
  ...(after === undefined ? [] : [after]),
];

export function applyPatch(value: Value, patch: List, depth = 0): Value {
  const [path, wasThere, after] = patch as [List, boolean, Value?];
  const step = path[depth] as Value;
  const isLast = depth === path.length - 1;
  if (value instanceof ValueMap) {
    const changed = isLast ? after : applyPatch(value.get(step) as Value, patch, depth + 1);
    return changed === undefined ? value.delete(step) : value.set(step, changed);
  }
  const [list, at] = [value as List, Number(step)];
  if (!isLast) return list.with(at, applyPatch(list[at] as Value, patch, depth + 1));
  return after === undefined ? list.toSpliced(at, 1) : list.toSpliced(at, Number(wasThere), after);
}
