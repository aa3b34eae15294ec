import { type Change, changesBetween } from "../../chain/state-changes.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import type { Value, ValueMap } from "../../protocol/value/value.js";
import type { ChangeRecord } from "./entry.js";

const MAX_CHANGES = 20;
const MAX_TEXT = 120;
const TEXT_BEFORE_DIFFERENCE = 20;

/** Long texts are shown from where they differ. */
function shownValues({ before, after }: Change): (Value | undefined)[] {
  if (typeof before !== "string" || typeof after !== "string") return [before, after];
  let start = 0;
  while (before[start] === after[start]) start++;
  if (start < MAX_TEXT - TEXT_BEFORE_DIFFERENCE) return [before, after];
  return [before, after].map((text) => `…${text.slice(start - TEXT_BEFORE_DIFFERENCE)}`);
}

/** The first changes from one state to another, each by its path. The last says so if there are more. */
export function describeChanges(before: ValueMap, after: ValueMap): ChangeRecord[] {
  const records: ChangeRecord[] = [];
  for (const change of changesBetween(before, after)) {
    if (records.length === MAX_CHANGES) return [...records, { path: [] }];
    const [was, is] = shownValues(change).map((value) => (value === undefined ? value : inspectValue(value, MAX_TEXT)));
    records.push({ path: change.path.map((step) => inspectValue(step, 2 * MAX_TEXT)), before: was, after: is });
  }
  return records;
}
