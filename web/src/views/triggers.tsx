import type { Occurrence } from "../api/types.js";
import { brief } from "../format/text.js";
import { formatSpan } from "../format/time.js";
import { advanceTime } from "../shell/commands.js";
import { useChainTime } from "../shell/node-state.js";
import { attempt } from "../shell/toasts.js";
import { Button } from "../ui/buttons.js";
import { ChainLink, Time } from "../ui/values.js";

export const jumpTo = (time: number) => attempt(advanceTime({ to: time }));

export const keyOf = ({ contract, trigger }: Occurrence) => contract + JSON.stringify(trigger);

export function TriggerName({ trigger }: Pick<Occurrence, "trigger">) {
  return <code>{trigger.kind === "interval" ? `interval "${brief(trigger.cron, 60)}"` : "datetime"}</code>;
}

export function Due({ time }: { time: number }) {
  const left = time - (useChainTime() ?? time);
  return <span class="nowrap">{left > 0 ? `in ${formatSpan(left)}` : "now"}</span>;
}

export function JumpButton({ time, isPrimary }: { time: number; isPrimary?: boolean }) {
  return (
    <Button size="small" icon="forward" tone={isPrimary ? "primary" : undefined} onClick={() => jumpTo(time)}>
      Jump to it
    </Button>
  );
}

/** `isOwn` is for one contract's own page, where its name goes without saying. */
export function TriggerList({ triggers, isOwn }: { triggers: readonly Occurrence[]; isOwn?: boolean }) {
  return (
    <ul class="rows">
      {triggers.map((each, index) => (
        <li key={keyOf(each)}>
          <div class="grow">
            {isOwn ? <TriggerName trigger={each.trigger} /> : <ChainLink address={each.contract} />}{" "}
            <span class="muted">
              <Due time={each.time} />
            </span>
            <div class="muted small">
              {isOwn ? <Time seconds={each.time} /> : <TriggerName trigger={each.trigger} />}
            </div>
          </div>
          <JumpButton time={each.time} isPrimary={isOwn && index === 0} />
        </li>
      ))}
    </ul>
  );
}
