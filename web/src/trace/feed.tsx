import type { Entry } from "../api/types.js";
import { brief } from "../format/text.js";
import { Time } from "../ui/values.js";
import { Headline, hrefOf, KindIcon, kindOf } from "./headline.js";
import { Logs } from "./logs.js";

/** Every generated transaction has one, and only a trace needs it. */
const isRoutineCheck = (entry: Entry) =>
  entry.kind === "run" && entry.trigger === "inherit" && !entry.error && entry.logs.length === 0;

export function Feed({ entries }: { entries: readonly Entry[] }) {
  const refused = new Set(entries.flatMap(({ kind, error, id }) => (kind === "transaction" && error ? [id] : [])));
  const isToldByParent = (entry: Entry) =>
    entry.kind === "run" && entry.error && entry.logs.length === 0 && refused.has(entry.parent ?? -1);
  return (
    <ol class="feed">
      {entries
        .filter((entry) => !isRoutineCheck(entry) && !isToldByParent(entry))
        .map((entry) => (
          <li key={entry.id}>
            <KindIcon entry={entry} />
            <a class={`kind ${entry.error ? "bad" : ""}`} href={hrefOf(entry)}>
              {kindOf(entry).label}
            </a>
            <div class="story">
              <Headline entry={entry} />
              {entry.error && entry.kind !== "note" && (
                <div class="bad text">
                  {brief(entry.error.message, 240)}
                  {entry.error.location && <span class="muted"> · line {entry.error.location.line}</span>}
                </div>
              )}
              {entry.kind === "run" && <Logs logs={entry.logs} step={3} />}
            </div>
            <Time seconds={entry.time} />
          </li>
        ))}
    </ol>
  );
}
