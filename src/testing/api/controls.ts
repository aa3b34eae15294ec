import type { ScheduledTrigger } from "./contract.js";
import type { BlockReference } from "./inspection.js";
import type { Emission, FailureOptions, Jump, OracleReport, Price } from "./outcomes.js";
import type { AccountReference, Addressable, AmountInput, Duration, Time } from "./values.js";

export interface JumpOptions extends FailureOptions {
  /** Passes over intervals' ticks. Datetimes and the oracle's series still happen. */
  readonly skipTicks?: boolean;
}

export interface EmitOptions extends FailureOptions {
  /**
   * Validates all that waits before any contract answers, as the real node does with calls that are sent at once. A
   * call that is accepted with funds and then gets no answer fails with the code "funds_stranded".
   */
  readonly race?: boolean;
}

/** A price that is left out stays as it is. */
export interface Rates {
  readonly usd?: number;
  readonly eur?: number;
}

export interface PricePoint extends Rates {
  readonly time?: Time;
  /** From now. */
  readonly after?: Duration;
}

export interface Clock {
  readonly mode: "running" | "manual";
  readonly time: number;
  /** The jump that is under way. */
  readonly jump?: Pick<Jump, "from" | "time" | "fired" | "failed"> & { readonly to: number };
}

/** The clock and the oracle. Times that come back are Unix seconds. */
export interface TimeControls {
  /**
   * The chain's time.
   *
   * @example const deadline = (await node.now()) + 3600;
   */
  now(): Promise<number>;
  /**
   * Moves the clock forward, firing each trigger at its own instant. If any fails, it throws once it has arrived.
   *
   * @example const { fired } = await node.advanceTime("30d");
   */
  advanceTime(by: Duration, options?: JumpOptions): Promise<Jump>;
  /**
   * As `advanceTime`, to an instant.
   *
   * @example await node.advanceTo("2031-01-01T00:00:00Z");
   */
  advanceTo(time: Time, options?: JumpOptions): Promise<Jump>;
  /**
   * Stops the jump that is under way, at the time that it has reached. False if there is none.
   *
   * @example await node.cancelAdvance();
   */
  cancelAdvance(): Promise<boolean>;
  /**
   * Reads the clock, after starting or stopping it if `mode` is given.
   *
   * @example await node.clock("running");
   */
  clock(mode?: "running" | "manual"): Promise<Clock>;
  /**
   * The triggers to come, soonest first, with `repeats` ticks of each interval; and the contracts that watch the oracle.
   *
   * @example const { triggers: [next] } = await node.schedule();
   */
  schedule(options?: {
    readonly limit?: number;
    readonly until?: Time;
    readonly repeats?: number;
  }): Promise<{ triggers: ScheduledTrigger[]; oracleWatchers: string[] }>;
  /**
   * Emits an oracle transaction and runs the contracts that watch for one. If any fails, it throws afterwards.
   *
   * @example await node.oracle({ usd: 0.25 });
   */
  oracle(update: Rates | { readonly content: string | object }, options?: FailureOptions): Promise<OracleReport>;
  /**
   * Replaces the prices to come. A point without a time comes `every` after the one before it.
   *
   * @example await node.oracleSeries([{ usd: 0.1 }, { usd: 0.2 }], { every: "1d" });
   */
  oracleSeries(points: readonly PricePoint[], options?: { readonly every?: Duration }): Promise<void>;
  /**
   * The price now, the latest prices (oldest first) and those to come.
   *
   * @example const { price } = await node.oracleHistory();
   */
  oracleHistory(options?: {
    readonly limit?: number;
  }): Promise<{ price: Price; history: Price[]; coming: (Rates & { time: number })[] }>;
}

/** Blocks, history, and what no real node allows. */
export interface ChainControls {
  /**
   * Emits a microblock with all that waits in the pool, then a key block. If any of it fails, it throws afterwards.
   *
   * @example const { transactions } = await node.emit();
   */
  emit(options?: EmitOptions): Promise<Emission>;
  /**
   * As `emit`, without the key block.
   *
   * @example await node.emitMicroblock();
   */
  emitMicroblock(options?: EmitOptions): Promise<Emission>;
  /**
   * Takes a transaction out of the pool, with those that were signed to follow it. Returns their addresses.
   *
   * @example await node.drop(await alice.transfer(bob, 5));
   */
  drop(transaction: Addressable): Promise<string[]>;
  /**
   * Raises the height, by one if `count` is absent.
   *
   * @example await node.emitKeyBlocks(10);
   */
  emitKeyBlocks(count?: number): Promise<void>;
  /**
   * Off keeps transactions in the pool. Turning it on emits what waits.
   *
   * @example await node.setAutoEmit(false);
   */
  setAutoEmit(enabled: boolean, options?: FailureOptions): Promise<Emission>;
  /**
   * Emits a microblock at an interval of system time; 0 turns that off.
   *
   * @example await node.setMicroblockInterval("2s");
   */
  setMicroblockInterval(interval: Duration): Promise<void>;
  /**
   * Emits a key block at an interval of system time; 0 turns that off.
   *
   * @example await node.setKeyBlockInterval(10);
   */
  setKeyBlockInterval(interval: Duration): Promise<void>;
  /**
   * Waits for all that any client has asked for so far.
   *
   * @example await node.settle();
   */
  settle(): Promise<void>;
  /**
   * Marks the present: chain, pool, clock, triggers, oracle, mocks and settings.
   *
   * @example const id = await node.snapshot();
   */
  snapshot(): Promise<number>;
  /**
   * The snapshots that can be reverted to, newest first.
   *
   * @example const [latest] = await node.snapshots();
   */
  snapshots(options?: { readonly limit?: number }): Promise<{ id: number; time: number; height: number }[]>;
  /**
   * Goes back to a snapshot. It stays, and later ones are lost.
   *
   * @example await node.revert(id);
   */
  revert(id: number): Promise<void>;
  /**
   * Takes the chain, the pool and the time back to a block.
   *
   * @example await node.rollback({ height: 3 });
   */
  rollback(block: BlockReference): Promise<void>;
  /**
   * Goes back to how the node began.
   *
   * @example await node.reset();
   */
  reset(): Promise<void>;
  /**
   * Sets what an address holds of UCO or of a token, with no transaction.
   *
   * @example await node.setBalance(poll, 0);
   */
  setBalance(
    holder: AccountReference,
    amount: AmountInput,
    options?: { readonly token?: Addressable; readonly tokenId?: number },
  ): Promise<void>;
  /**
   * Sets a contract's state, with no transaction. `merge` keeps the keys that are not given.
   *
   * @example await node.setState(poll, { votes: { yes: 99 } }, { merge: true });
   */
  setState(contract: Addressable, state: object, options?: { readonly merge?: boolean }): Promise<void>;
}
