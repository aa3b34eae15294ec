import { ForkError } from "../../network/upstream.js";
import type { Address } from "../../protocol/address.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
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
import { recordNote } from "../workspace/notes.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Oracle } from "./oracle.js";

const PROGRESS_EVERY_MS = 250;
/** On a fork a slice has at least so many firings, so that a jump of the usual size happens wholly or not at all. */
const FIRINGS_TOGETHER = 1000;

const OVERTAKEN: Diagnostic = {
  severity: "warning",
  code: "fork-touched-late",
  message: "This contract's triggers fire after transactions that would have followed them on the network",
  hint: "Read a forked contract before advancing the time, so that its timers are known.",
};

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
  /** The contracts that were warned of. */
  readonly overtaken: Set<Address>;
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
      await this.finish(jump).catch((error: unknown) => {
        if (!(error instanceof ForkError)) throw error;
        throw new ForkError(
          `${error.message}. The jump got as far as ${formatTime(toSeconds(this.workspace.clock.now()))}.`,
        );
      });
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
    return this.runSlice(jump).then(async () => {
      // Whoever has just touched a forked contract must find it up to date.
      while (this.workspace.fork && this.jump === jump) {
        this.workspace.commit();
        await nextTurn();
        await this.runSlice(jump);
      }
      if (this.jump === jump) this.finish(jump).catch((error: unknown) => events.emit("error", error));
    });
  }

  private start(from: number, to: number, options: JumpOptions, catchesUp: boolean): Jump {
    this.jump = { from, to, options, catchesUp, tally: new Tally(), overtaken: new Set(), cancelled: false };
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
    let owed = this.workspace.fork ? FIRINGS_TOGETHER : 1;
    for (let next = this.schedule.next(); next && next.due * 1000 <= jump.to; next = this.schedule.next()) {
      // An instant is never split, so that other requests see all of its triggers or none.
      if (next.due !== firedAt && jump.options.signal?.aborted) return void this.cancel();
      if (next.due !== firedAt && owed <= 0 && stopwatch() - sliceStart > SLICE_MS) return;
      firedAt = next.due;
      owed--;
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
    const { fork, store } = this.workspace;
    if (fork && due < toSeconds(store.blocks.top().timestamp) && !jump.overtaken.has(timer.contract)) {
      jump.overtaken.add(timer.contract);
      recordNote(this.workspace, timer.contract, "its triggers catch up", [OVERTAKEN]);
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
