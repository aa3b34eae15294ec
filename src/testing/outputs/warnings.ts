import type { TraceEntry } from "../../engine/trace/entry.js";
import type { Warning } from "../api/outcomes.js";
import { plain } from "./outputs.js";

export function warningsIn(entries: readonly TraceEntry[]): Warning[] {
  return entries.flatMap((entry) =>
    (entry.warnings ?? []).map((warning) => ({ ...plain(warning), contract: entry.chain })),
  );
}

/** A trigger says the same at every tick. */
export function distinct(warnings: readonly Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [JSON.stringify(warning), warning])).values()];
}
