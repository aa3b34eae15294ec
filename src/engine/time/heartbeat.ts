import type { ScheduledTask } from "node-cron";
import { lazyRequire } from "../../support/lazy.js";
import type { Settings } from "../workspace/settings.js";

const cron = lazyRequire<typeof import("node-cron")>("node-cron");

/** The blocks that the emission intervals ask for at one beat. */
export interface Beat {
  readonly microblock: boolean;
  readonly keyBlocks: number;
}

/** Drives what follows the system clock, once a second: a running clock's timers and timed emission. */
export class Heartbeat {
  private task: ScheduledTask | undefined;
  private readonly sinceLast = { microblockInterval: 0, keyBlockInterval: 0 };

  constructor(
    private readonly settings: () => Settings,
    private readonly hasRunningTimers: () => boolean,
    private readonly onBeat: (beat: Beat) => Promise<unknown>,
  ) {}

  /** Most nodes never need it, so they do not load it. It keeps no process alive. */
  startIfNeeded(): void {
    if (this.task) return;
    const { microblockInterval, keyBlockInterval } = this.settings();
    if (microblockInterval + keyBlockInterval === 0 && !this.hasRunningTimers()) return;
    const beat = () =>
      this.onBeat({ microblock: this.isDue("microblockInterval"), keyBlocks: Number(this.isDue("keyBlockInterval")) });
    this.task = cron().schedule("* * * * * *", beat, { unref: true, suppressMissedWarning: true });
  }

  stop(): void {
    void this.task?.destroy();
  }

  private isDue(name: keyof Heartbeat["sinceLast"]): boolean {
    const interval = this.settings()[name];
    const isDue = interval > 0 && ++this.sinceLast[name] >= interval;
    if (isDue || interval === 0) this.sinceLast[name] = 0;
    return isDue;
  }
}
