import type { Occurrence } from "../api/types.js";
import { useQuery } from "../api/use-query.js";
import { DAY, formatTime, HOUR, MINUTE, YEAR } from "../format/time.js";
import { useChainTime } from "../shell/node-state.js";
import { Page, Panel, useSome } from "../ui/layout.js";
import { Empty, Loaded } from "../ui/states.js";
import { ChainLink, Time } from "../ui/values.js";
import { Oracle } from "./oracle.js";
import { Due, JumpButton, jumpTo, keyOf, TriggerName } from "./triggers.js";

const TICKS_OF_EACH = 5;
const MAX_OCCURRENCES = 500;

const MARKS = [
  [0, "now"],
  [MINUTE, "1 min"],
  [HOUR, "1 h"],
  [DAY, "1 d"],
  [30 * DAY, "30 d"],
  [YEAR, "1 y"],
  [10 * YEAR, "10 y"],
] as const;

/** Logarithmic, so that a trigger of every minute and one of next year fit on one line. */
const stretch = (seconds: number) => Math.log1p(Math.max(0, seconds) / 15);

function lanesOf(triggers: readonly Occurrence[]): [Occurrence, ...Occurrence[]][] {
  const lanes = new Map<string, [Occurrence, ...Occurrence[]]>();
  for (const each of triggers) {
    const lane = lanes.get(keyOf(each));
    if (lane) lane.push(each);
    else lanes.set(keyOf(each), [each]);
  }
  return [...lanes.values()];
}

function Timeline({ triggers, readAt }: { triggers: readonly Occurrence[]; readAt: number }) {
  const now = Math.max(useChainTime() ?? readAt, readAt);
  const [lanes, more] = useSome(lanesOf(triggers), 20);
  const furthest = Math.max(HOUR, (triggers.at(-1)?.time ?? now) - now);
  const horizon = MARKS.find(([seconds]) => seconds >= furthest)?.[0] ?? furthest;
  const marks = MARKS.filter(([seconds]) => seconds <= horizon);
  const at = (seconds: number) => ({ left: `${(100 * stretch(seconds)) / stretch(horizon)}%` });
  return (
    <>
      <div class="lane axis" aria-hidden="true">
        <div class="track">
          {marks.map(([seconds, label]) => (
            <span key={label} style={at(seconds)}>
              {label}
            </span>
          ))}
        </div>
      </div>
      <ul>
        {lanes.map((lane) => (
          <li key={keyOf(lane[0])} class="lane">
            <div class="who">
              <ChainLink address={lane[0].contract} />
              <div class="muted small">
                <TriggerName trigger={lane[0].trigger} />
              </div>
            </div>
            <div class="track">
              {marks.map(([seconds]) => (
                <i key={seconds} style={at(seconds)} />
              ))}
              {lane.map(({ time }, index) => (
                <button
                  key={time}
                  type="button"
                  class={index === 0 ? "next" : undefined}
                  style={at(time - now)}
                  title={`Advance to ${formatTime(time)}`}
                  aria-label={`Advance to ${formatTime(time)}`}
                  onClick={() => jumpTo(time)}
                />
              ))}
            </div>
            <div class="when">
              <Due time={lane[0].time} />
              <div class="muted small">
                <Time seconds={lane[0].time} />
              </div>
            </div>
            <JumpButton time={lane[0].time} />
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

export function ScheduleView() {
  const schedule = useQuery("schedule", { limit: MAX_OCCURRENCES, repeats: TICKS_OF_EACH });
  return (
    <Page title="Schedule" subtitle="A jump fires every trigger on the way, each at its own instant.">
      <Panel title="Coming triggers">
        <Loaded query={schedule}>
          {({ triggers, chain }) =>
            triggers.length === 0 ? (
              <Empty icon="clock" title="Nothing is scheduled">
                Interval and datetime triggers appear here. <a href="/ui/editor?example=starter">Deploy one</a>
              </Empty>
            ) : (
              <Timeline triggers={triggers} readAt={chain.time} />
            )
          }
        </Loaded>
      </Panel>
      <Oracle watchers={schedule.data?.oracle_watchers ?? []} />
    </Page>
  );
}
