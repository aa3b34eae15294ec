import { useState } from "preact/hooks";
import { request } from "../api/request.js";
import type { EventOf } from "../api/types.js";
import { formatCount } from "../format/numbers.js";
import { formatClock, formatDate, formatTime } from "../format/time.js";
import { Button, IconButton } from "../ui/buttons.js";
import { Switch } from "../ui/fields.js";
import { Time } from "../ui/values.js";
import { AdvanceDialog } from "./advance-dialog.js";
import { advanceTime, announceEmission, takeSnapshot } from "./commands.js";
import { useChainTime, useNode } from "./node-state.js";
import { RevertDialog } from "./revert-dialog.js";
import { attempt } from "./toasts.js";

function Clock() {
  const time = useChainTime();
  const isRunning = useNode().clock?.mode === "running";
  return (
    <div class="clock">
      <IconButton
        icon={isRunning ? "pause" : "play"}
        label={isRunning ? "Stop the clock" : "Start the clock"}
        onClick={() => attempt(request("clock", { mode: isRunning ? "manual" : "running" }))}
      />
      <div class="stat">
        <span>
          Chain time{time !== undefined && " · "}
          {time !== undefined && <em class={isRunning ? "good" : ""}>{isRunning ? "running" : "stopped"}</em>}
        </span>
        <strong id="chain-time">
          {time === undefined ? "–" : `${formatDate(time)}, ${formatClock(time)}`} <small>UTC</small>
        </strong>
      </div>
    </div>
  );
}

function JumpProgress({ jump: { from, to, time, fired, failed } }: { jump: EventOf<"progress"> }) {
  return (
    <div class="strip">
      <span>Jumping to {formatTime(to)}</span>
      <progress aria-label="Progress of the jump" max={to - from} value={time - from} />
      <span>
        {formatCount(fired)} fired{failed > 0 && `, ${formatCount(failed)} failed`}
      </span>
      <Button size="small" onClick={() => attempt(request("cancel_advance", {}))}>
        Stop here
      </Button>
    </div>
  );
}

async function setAutoEmit(isOn: boolean): Promise<void> {
  const emission = await request("auto_emit_mb", { auto_emit: isOn });
  if (emission.transactions.length + emission.failures.length > 0) announceEmission(emission);
}

export function ControlBar() {
  const { info, clock } = useNode();
  const [dialog, setDialog] = useState<"advance" | "revert">();
  const close = () => setDialog(undefined);
  return (
    <>
      <section class="control-bar" aria-label="Chain controls">
        <div class="stats">
          <Clock />
          <a class="stat" href="/ui/blocks">
            <span>Height</span>
            <strong id="height">{info ? formatCount(info.chain.height) : "–"}</strong>
          </a>
          <a class="stat" href="/ui/blocks">
            <span>Pool</span>
            <strong id="pool-size" class={info?.pool_size ? "warn" : ""}>
              {info ? formatCount(info.pool_size) : "–"}
            </strong>
          </a>
          {info?.fork && (
            <div class="stat" id="fork">
              <span>Fork of {new URL(info.fork.url).host}</span>
              <strong>
                <Time seconds={info.fork.time} />
              </strong>
            </div>
          )}
        </div>
        <div class="controls">
          <Switch
            label="Auto-emit"
            isOn={info?.devmode_settings.auto_emit_microblocks}
            onChange={(isOn) => attempt(setAutoEmit(isOn))}
          />
          <Button icon="block" onClick={() => attempt(request("emit", {}).then(announceEmission))}>
            Emit
          </Button>
          {(info?.pool_size ?? 0) > 1 && (
            <Button
              label="Emit as a race: validate all that waits before any contract answers"
              onClick={() => attempt(request("emit", { race: true }).then(announceEmission))}
            >
              Race
            </Button>
          )}
          <div class="joined">
            <Button icon="forward" label="Advance time" onClick={() => setDialog("advance")}>
              <span class="roomy">Advance</span>
            </Button>
            {["1h", "1d"].map((by) => (
              <Button key={by} class="wide-only" onClick={() => attempt(advanceTime({ by }))}>
                +{by}
              </Button>
            ))}
          </div>
          <div class="joined">
            <Button icon="snapshot" label="Snapshot" onClick={() => attempt(takeSnapshot())}>
              <span class="roomy">Snapshot</span>
            </Button>
            <Button icon="revert" label="Revert" onClick={() => setDialog("revert")}>
              <span class="roomy">Revert</span>
            </Button>
          </div>
        </div>
      </section>
      {clock?.jump && <JumpProgress jump={clock.jump} />}
      {dialog === "advance" && <AdvanceDialog onClose={close} />}
      {dialog === "revert" && <RevertDialog onClose={close} />}
    </>
  );
}
