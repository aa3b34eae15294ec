import { fundsOutput } from "../../chain/assets.js";
import type { ChainBrowser } from "../../chain/reader.js";
import { explainStorageError } from "../../chain/store/storage-error.js";
import { Store } from "../../chain/store/store.js";
import { StoredChains } from "../../chain/stored-chains.js";
import type { Fork } from "../../fork/fork.js";
import { BURN_ADDRESS } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { formatTime, toSeconds } from "../../support/time.js";
import { generateAccounts, type PrefundedAccount } from "../keys/accounts.js";
import type { Trace } from "../trace/entry.js";
import { TraceLog } from "../trace/trace-log.js";
import { Clock, type ClockState, systemTime } from "./clock.js";
import { Events } from "./events.js";
import { openFork } from "./fork-options.js";
import type { EngineOptions } from "./options.js";
import { changeSettings, DEFAULT_SETTINGS, type Settings } from "./settings.js";

type StoredAccount = Omit<PrefundedAccount, "balance"> & { readonly balance: string };

/** An open chain: its store, clock and settings, and the commit that keeps them together. */
export class Workspace {
  readonly store: Store;
  /** What chains are read through: the store, or a fork over it. */
  readonly chains: ChainBrowser;
  readonly fork: Fork | undefined;
  readonly events = new Events();
  readonly traces: TraceLog;
  readonly clock: Clock;
  readonly accounts: readonly PrefundedAccount[];
  /** Whether its chain was made as it was opened. */
  readonly isNew: boolean;
  settings: Settings;
  private clockChanged = false;

  constructor(readonly options: EngineOptions) {
    this.store = new Store(options.file, options.bytes);
    try {
      this.store.resume();
      this.isNew = !this.store.meta("accounts");
      if (this.isNew) this.create();
      const accounts = this.store.meta<StoredAccount[]>("accounts") ?? [];
      this.accounts = accounts.map((account) => ({ ...account, balance: BigInt(account.balance) }));
      if (!this.isNew) this.checkOptions();
      const own = new StoredChains(this.store);
      this.fork = openFork(own, this.store, this.accounts, options.fork);
      this.chains = this.fork ?? own;
      this.traces = new TraceLog(this.store, this.chains);
      this.clock = new Clock(this.storedClock());
      // A loaded dump's clock has no offset yet.
      if (this.storedClock().offset === undefined) this.noteClockChange();
      if (options.clock && options.clock !== this.clock.mode) {
        this.clock.restore({ mode: options.clock, time: this.storedClock().time });
        this.noteClockChange();
      }
      this.settings = this.storedSettings();
      if (options.settings) this.setSettings(changeSettings(this.settings, options.settings));
      this.commit();
    } catch (error) {
      this.store.close();
      throw explainStorageError(error, options.file);
    }
  }

  private create(): void {
    const { accounts = generateAccounts(), clock: mode = "running", fork } = this.options;
    const seconds = fork?.point?.time ?? this.options.time;
    const now = mode === "running" ? systemTime() : toSeconds(systemTime()) * 1000;
    const time = seconds === undefined ? now : seconds * 1000;
    for (const { address, balance: amount } of accounts) {
      if (amount > 0n) this.store.outputs.replace(address, [], [fundsOutput(BURN_ADDRESS, time, amount)]);
    }
    this.store.blocks.append("key", time);
    this.store.setMeta(
      "accounts",
      accounts.map((account): StoredAccount => ({ ...account, balance: String(account.balance) })),
    );
    this.store.setMeta("clock", { mode, time, offset: seconds === undefined ? 0 : time - systemTime() });
  }

  private checkOptions(): void {
    const { checkAccounts, time, file } = this.options;
    checkAccounts?.(this.accounts);
    const start = toSeconds(this.genesisTime);
    if (time === undefined || time === start) return;
    const difference = `started at ${formatTime(start)}, not at ${formatTime(time)}`;
    throw new DevnodeError(
      "workspace_mismatch",
      file
        ? `The workspace ${file} ${difference}. Leave --time out and advance the time, add --reset to start it anew, or choose another --workspace.`
        : `The dump's chain ${difference}. Leave the time out, and advance to it.`,
    );
  }

  /** Milliseconds. */
  get genesisTime(): number {
    return this.store.blocks.keyBlockAt(0)?.timestamp ?? 0;
  }

  private storedClock(): ClockState {
    const state = this.store.meta<ClockState>("clock") as ClockState;
    // The system clock may have been set back, and a chain's time may not.
    return { ...state, time: Math.max(state.time, this.store.blocks.top().timestamp) };
  }

  private storedSettings(): Settings {
    return changeSettings(DEFAULT_SETTINGS, this.store.meta<Settings>("settings"));
  }

  setSettings(settings: Settings): void {
    if (JSON.stringify(settings) === JSON.stringify(this.settings)) return;
    this.settings = settings;
    this.store.setMeta("settings", settings);
    this.events.emitAfterCommit("settings", settings);
  }

  /** Has the next commit store the clock. */
  noteClockChange(): void {
    this.clockChanged = true;
  }

  announceClock(): void {
    this.noteClockChange();
    this.events.emitAfterCommit("clock", { time: toSeconds(this.clock.now()), mode: this.clock.mode });
  }

  commit(): void {
    if (this.clockChanged) this.store.setMeta("clock", this.clock.state());
    this.store.commit();
    this.clockChanged = false;
    this.events.committed();
  }

  /** Commits in the middle of a change, unless a later read could fail it: then a change is all or nothing. */
  checkpoint(): void {
    if (!this.fork) this.commit();
  }

  /** Drops all since the last commit but the trace that says why, which is returned under new ids. */
  undoKeeping(trace: Trace): Trace {
    this.rollback();
    const shift = this.store.activity.nextId() - (trace[0]?.id ?? 0);
    const kept = trace.map((entry) => ({
      ...entry,
      id: entry.id + shift,
      parent: entry.parent && entry.parent + shift,
    }));
    this.traces.record(kept);
    this.events.emitAfterCommit("trace", kept);
    return kept;
  }

  /** Drops all since the last commit, in memory too. True if that moved the clock back. */
  rollback(): boolean {
    const { clockChanged } = this;
    this.events.rolledBack();
    this.store.rollback();
    this.settings = this.storedSettings();
    if (clockChanged) this.clock.restore(this.storedClock());
    this.clockChanged = false;
    return clockChanged;
  }
}
