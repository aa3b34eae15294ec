import { lazyRequire } from "../../support/lazy.js";
import { after } from "../../support/timers.js";
import { systemTime } from "../workspace/clock.js";
import type { Settings } from "../workspace/settings.js";

const cron = lazyRequire<typeof import("node-cron")>("node-cron");

/** A little over the second for which node-cron may have to wait. */
const PATIENCE_MS = 1100;

/** Calls back at the next whole second of the system clock, or about a second from now if that clock jumps or is faked. */
function onNextSecond(callback: () => void): () => void {
  const next = new Date(systemTime() + 1000);
  // An expression for every second would have node-cron go through each one that a sleeping machine missed.
  const expression = `${next.getUTCSeconds()} ${next.getUTCMinutes()} ${next.getUTCHours()} * * *`;
  const task = cron().schedule(expression, fire, { timezone: "UTC", unref: true, suppressMissedWarning: true });
  const overdue = after(PATIENCE_MS, fire);
  let isOver = false;

  function cancel(): void {
    isOver = true;
    overdue.cancel();
    void task.destroy();
  }

  function fire(): void {
    if (isOver) return;
    cancel();
    callback();
  }

  return cancel;
}

/** The blocks that the emission intervals ask for at one beat. */
export interface Beat {
  readonly microblock: boolean;
  readonly keyBlocks: number;
}

/** Drives what follows the system clock, once a second: a running clock's timers and timed emission. */
export class Heartbeat {
  private cancelNext: (() => void) | undefined;
  private readonly sinceLast = { microblockInterval: 0, keyBlockInterval: 0 };

  constructor(
    private readonly settings: () => Settings,
    private readonly hasRunningTimers: () => boolean,
    private readonly onBeat: (beat: Beat) => Promise<unknown>,
  ) {}

  /** Most nodes never need it, so they do not load it. It keeps no process alive. */
  startIfNeeded(): void {
    if (this.cancelNext) return;
    const { microblockInterval, keyBlockInterval } = this.settings();
    if (microblockInterval + keyBlockInterval > 0 || this.hasRunningTimers()) this.awaitBeat();
  }

  stop(): void {
    this.cancelNext?.();
  }

  private awaitBeat(): void {
    this.cancelNext = onNextSecond(() => {
      this.awaitBeat();
      void this.onBeat({
        microblock: this.isDue("microblockInterval"),
        keyBlocks: Number(this.isDue("keyBlockInterval")),
      });
    });
  }

  private isDue(name: keyof Heartbeat["sinceLast"]): boolean {
    const interval = this.settings()[name];
    const isDue = interval > 0 && ++this.sinceLast[name] >= interval;
    if (isDue || interval === 0) this.sinceLast[name] = 0;
    return isDue;
  }
}
