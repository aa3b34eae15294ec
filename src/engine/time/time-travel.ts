import { DevnodeError } from "../../support/errors.js";
import { formatTime, LATEST_TIME, toSeconds } from "../../support/time.js";
import { nextTurn } from "../../support/timers.js";
import { Turns } from "../../support/turns.js";
import { type CascadeRunner, SLICE_MS } from "../settlement/cascade-runner.js";
import type { Emitter } from "../settlement/emitter.js";
import { type DueTimer, nextDue, type Schedule } from "../settlement/schedule.js";
import type { Trace } from "../trace/entry.js";
import { Tally } from "../trace/tally.js";
import { stopwatch } from "../workspace/clock.js";
import type { JumpProgress } from "../workspace/events.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Oracle } from "./oracle.js";

const PROGRESS_EVERY_MS = 250;

/** Seconds forward, or an instant in Unix seconds. */
export type Destination = { readonly by: number } | { readonly to: number };

export interface JumpOptions {
  /** Passes over intervals' ticks. Datetimes and the oracle's series still happen. */
  readonly skipTicks?: boolean;
  readonly signal?: AbortSignal;
}

export interface JumpResult extends Omit<Tally, "add"> {
  readonly from: number;
  /** Where the clock stands: short of the destination if the jump was cancelled. */
  readonly time: number;
  readonly cancelled: boolean;
}

interface Jump {
  /** Milliseconds. */
  readonly from: number;
  readonly to: number;
  /** A running clock got ahead of its triggers, and they are catching up with it. */
  readonly catchesUp: boolean;
  readonly options: JumpOptions;
  readonly tally: Tally;
  cancelled: boolean;
}

type InTurn = <T>(work: () => Promise<T> | T) => Promise<T>;

/** Moves the clock, firing each timer at its own instant. A long jump goes in slices, with other requests between. */
export class TimeTravel {
  private readonly jumps = new Turns();
  private jump: Jump | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly schedule: Schedule,
    private readonly cascades: CascadeRunner,
    private readonly emitter: Emitter,
    private readonly oracle: Oracle,
    private readonly inTurn: InTurn,
  ) {}

  /** The jump under way, if any. */
  progress(): JumpProgress | undefined {
    return this.jump && this.progressOf(this.jump, false);
  }

  private progressOf({ from, to, tally: { fired, failed } }: Jump, done: boolean): JumpProgress {
    return {
      from: toSeconds(from),
      to: toSeconds(to),
      time: toSeconds(this.workspace.clock.now()),
      fired,
      failed,
      done,
    };
  }

  advance(destination: Destination, options: JumpOptions = {}): Promise<JumpResult> {
    return this.jumps.take(async () => {
      const jump = await this.inTurn(async () => {
        // A running clock's backlog is part of the way.
        const from = this.workspace.clock.live();
        const started = this.start(from, arrival(destination, from), options, false);
        await this.runSlice(started);
        return started;
      });
      await this.finish(jump);
      const time = toSeconds(jump.cancelled ? this.workspace.clock.now() : jump.to);
      return { ...jump.tally, from: toSeconds(jump.from), time, cancelled: jump.cancelled };
    });
  }

  /** Stops the jump under way where it is. Call it within a turn. */
  cancel(): boolean {
    if (!this.jump) return false;
    this.jump.cancelled = true;
    this.end(this.jump);
    return true;
  }

  /** Leaves the stored clock as it is, for a node that closes or whose work was rolled back. */
  abandon(): void {
    if (this.jump) this.jump.cancelled = true;
    this.jump = undefined;
  }

  /** Fires what is due by now. Every turn starts with it, so that nothing happens before a trigger that was due. */
  catchUp(): Promise<void> | undefined {
    if (this.jump) return undefined;
    const { clock, events } = this.workspace;
    const now = clock.live();
    const due = this.schedule.next()?.due;
    if (due === undefined || due * 1000 > now) return undefined;
    const jump = this.start(due * 1000, now, {}, true);
    return this.runSlice(jump).then(() => {
      if (this.jump === jump) this.finish(jump).catch((error: unknown) => events.emit("error", error));
    });
  }

  private start(from: number, to: number, options: JumpOptions, catchesUp: boolean): Jump {
    this.jump = { from, to, options, catchesUp, tally: new Tally(), cancelled: false };
    return this.jump;
  }

  private async finish(jump: Jump): Promise<void> {
    const { events } = this.workspace;
    let reportedAt = stopwatch();
    let hasReported = false;
    while (this.jump === jump) {
      if (stopwatch() - reportedAt > PROGRESS_EVERY_MS) {
        events.emit("progress", this.progressOf(jump, false));
        reportedAt = stopwatch();
        hasReported = true;
      }
      await nextTurn();
      if (this.jump === jump) await this.inTurn(() => (this.jump === jump ? this.runSlice(jump) : undefined));
    }
    if (hasReported) events.emit("progress", this.progressOf(jump, true));
  }

  private moveTo(time: number, { catchesUp }: Jump): void {
    const { clock, store } = this.workspace;
    clock.holdAt(Math.max(time, store.blocks.top().timestamp));
    if (!catchesUp) clock.rebase();
    this.workspace.noteClockChange();
  }

  private async runSlice(jump: Jump): Promise<void> {
    const sliceStart = stopwatch();
    let firedAt: number | undefined;
    for (let next = this.schedule.next(); next && next.due * 1000 <= jump.to; next = this.schedule.next()) {
      // An instant is never split, so that other requests see all of its triggers or none.
      if (next.due !== firedAt && jump.options.signal?.aborted) return void this.cancel();
      if (next.due !== firedAt && firedAt !== undefined && stopwatch() - sliceStart > SLICE_MS) return;
      firedAt = next.due;
      this.moveTo(next.due * 1000, jump);
      for (const trace of await this.fire(next, jump)) jump.tally.add(trace);
      this.emitter.closeBlocks();
    }
    this.moveTo(jump.to, jump);
    this.end(jump);
  }

  private end({ catchesUp, cancelled }: Jump): void {
    const { clock } = this.workspace;
    if (cancelled || !catchesUp) clock.rebase();
    clock.release();
    if (cancelled || !catchesUp) this.workspace.announceClock();
    this.jump = undefined;
  }

  private async fire({ key, due, timer }: DueTimer, jump: Jump): Promise<Trace[]> {
    if ("oracle" in timer) return timer.oracle === "series" ? this.oracle.poll() : this.oracle.summarize(due);
    if (jump.options.skipTicks && timer.trigger.kind === "interval") {
      this.schedule.set(key, timer, nextDue(timer, toSeconds(jump.to)));
      return [];
    }
    const tick = { due, markFired: () => this.schedule.set(key, timer, nextDue(timer, due)) };
    const { trace } = await this.cascades.settle((cascade) => cascade.fire(timer.contract, timer.trigger, tick));
    return [trace];
  }
}

/** Where a jump ends, in milliseconds. */
function arrival(destination: Destination, now: number): number {
  const seconds = "by" in destination ? toSeconds(now) + destination.by : destination.to;
  if (!Number.isSafeInteger(seconds) || seconds > LATEST_TIME) {
    throw new DevnodeError(
      "invalid_time",
      "That would take the clock past the year 9999. Was it given in milliseconds?",
    );
  }
  if (seconds < toSeconds(now)) {
    throw new DevnodeError(
      "time_in_past",
      `${formatTime(seconds)} is in the past: the chain's time is ${formatTime(toSeconds(now))}. Time only moves forward; revert to a snapshot to go back.`,
    );
  }
  return "by" in destination ? now + destination.by * 1000 : Math.max(now, seconds * 1000);
}
