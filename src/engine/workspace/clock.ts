export type ClockMode = "running" | "manual";

/** A clock as stored. Times are milliseconds. A running clock without an offset goes on from `time`. */
export interface ClockState {
  readonly mode: ClockMode;
  readonly time: number;
  readonly offset?: number;
}

export const systemTime = (): number => Date.now();

/** Milliseconds that only go forward, whatever the system clock does. Fake timers would stop `performance`'s. */
export const stopwatch = (): number => process.uptime() * 1000;

/**
 * The chain's time, in milliseconds. It goes back only through `restore`. A running clock keeps its distance from the
 * system's. When that one is set back, it runs on by the stopwatch until the system's has caught up.
 */
export class Clock {
  mode: ClockMode = "manual";
  private time = 0;
  private offset = 0;
  private stopwatchOffset = 0;
  private held = false;

  constructor(state: ClockState) {
    this.restore(state);
  }

  /** What the time would be if it were not held. */
  live(): number {
    if (this.mode === "manual") return this.time;
    const bySystem = systemTime() + this.offset;
    const elapsed = stopwatch();
    this.stopwatchOffset = Math.max(this.stopwatchOffset, bySystem - elapsed);
    return Math.max(this.time, bySystem, Math.floor(elapsed + this.stopwatchOffset));
  }

  now(): number {
    if (!this.held) this.time = this.live();
    return this.time;
  }

  /** Stops at an instant, so that what was due then happens then. A running clock catches up on `release`. */
  holdAt(time: number): void {
    this.time = time;
    this.held = true;
  }

  release(): void {
    this.held = false;
  }

  /** Makes the present reading the one that a running clock goes on from. */
  rebase(): void {
    this.offset = this.time - systemTime();
    this.stopwatchOffset = this.time - stopwatch();
  }

  setMode(mode: ClockMode): void {
    this.now();
    this.mode = mode;
    this.rebase();
  }

  state(): ClockState {
    return { mode: this.mode, time: this.now(), offset: this.offset };
  }

  restore({ mode, time, offset }: ClockState): void {
    this.mode = mode;
    this.time = time;
    this.offset = offset ?? time - systemTime();
    this.stopwatchOffset = time - stopwatch();
    this.held = false;
  }
}
