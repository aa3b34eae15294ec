import type { StoredTransaction } from "../../chain/reader.js";
import type { Refusal } from "../../chain/refusal.js";
import type { Block } from "../../chain/store/blocks.js";
import type { Address } from "../../protocol/address.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import type { LogRecord, Trace } from "../trace/entry.js";
import type { ClockMode } from "./clock.js";
import type { Settings } from "./settings.js";

export interface Rates {
  readonly usd: number;
  readonly eur: number;
}

/** `time` is in Unix seconds. */
export interface OraclePrice extends Rates {
  readonly time: number;
}

/** Times are Unix seconds. */
export interface JumpProgress {
  readonly from: number;
  readonly to: number;
  readonly time: number;
  readonly fired: number;
  readonly failed: number;
  readonly done: boolean;
}

/** Each goes out after the commit that holds it. Times are Unix seconds. */
export interface EngineEvents {
  /** A transaction waits in the pool. */
  pooled: Transaction;
  /** A transaction left the pool without being validated. */
  dropped: { readonly transaction: Transaction; readonly reason: "drop" | EngineEvents["revert"]["cause"] };
  transaction: StoredTransaction;
  refusal: { readonly transaction: Transaction; readonly refusal: Refusal };
  /** A transaction or a trigger has settled, with all that it set off. Logs of actions are in here. */
  trace: Trace;
  /** A `log` of a public function, which leaves no trace. */
  log: LogRecord & { readonly contract: Address };
  block: Block;
  oracle: OraclePrice;
  /** The clock was moved, started or stopped. */
  clock: { readonly time: number; readonly mode: ClockMode };
  /** Several times a second during a long jump, and with `done` at its end. */
  progress: JumpProgress;
  settings: Settings;
  snapshot: { readonly id: number };
  /** History went back: whatever was read before may be gone. */
  revert: { readonly cause: "revert" | "rollback" | "reset" };
  /** Something failed that no request waits for. */
  error: unknown;
}

type Listener<Name extends keyof EngineEvents> = (event: EngineEvents[Name]) => void;

export class Events {
  private readonly listeners: { [Name in keyof EngineEvents]?: Listener<Name>[] } = {};
  private waiting: (() => void)[] = [];

  /** Returns the function that stops listening. */
  on<Name extends keyof EngineEvents>(name: Name, listener: Listener<Name>): () => void {
    const listeners = this.listeners as { [Key in Name]?: Listener<Name>[] };
    listeners[name] = [...(listeners[name] ?? []), listener];
    return () => {
      listeners[name] = listeners[name]?.filter((each) => each !== listener);
    };
  }

  /** A listener's failure never reaches the work that it heard of. */
  emit<Name extends keyof EngineEvents>(name: Name, event: EngineEvents[Name]): void {
    const listeners: readonly Listener<Name>[] = this.listeners[name] ?? [];
    if (name === "error" && listeners.length === 0) console.error(event);
    for (const listener of listeners) {
      try {
        listener(event);
      } catch (error) {
        if (name === "error") console.error(error);
        else this.emit("error", error);
      }
    }
  }

  emitAfterCommit<Name extends keyof EngineEvents>(name: Name, event: EngineEvents[Name]): void {
    if (this.listeners[name]?.length) this.waiting.push(() => this.emit(name, event));
  }

  committed(): void {
    const { waiting } = this;
    this.waiting = [];
    for (const emit of waiting) emit();
  }

  rolledBack(): void {
    this.waiting = [];
  }
}
