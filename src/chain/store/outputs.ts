import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import type { Output } from "../../protocol/transaction/transaction.js";
import { asStored } from "../../protocol/value/stored-value.js";
import { ValueMap } from "../../protocol/value/value.js";
import { stateIn } from "../assets.js";
import { Holdings, type StoredOutput } from "../holdings.js";
import type { Balances } from "./balances.js";
import type { Connection } from "./connection.js";
import { OutputRows, type Replacement, StateOutput } from "./output-rows.js";
import type { States } from "./states.js";
import { WriteQueue } from "./write-queue.js";

export type { StoredOutput };

/** Counted in outputs. Empty holdings take the room of a few. */
const HOLDINGS_CACHE_SIZE = 40_000;
const HOLDINGS_OVERHEAD = 8;
const OUTPUT_BYTES = 256;
/** A state takes so many times the room in memory that it does in storage. */
const STATE_EXPANSION = 2;

/** What each chain holds. It adds to the rows what is in memory: the holdings in use, and changes yet to be written. */
export class Outputs extends OutputRows {
  private readonly held = new LRUCache<Address, Holdings>({ maxSize: HOLDINGS_CACHE_SIZE });
  private readonly queue: WriteQueue<Replacement>;
  private lastId: number | undefined;
  /** No output was made or spent under a later number. */
  changedAt = Number.POSITIVE_INFINITY;

  constructor(sql: Connection, balances: Balances, states: States) {
    super(sql, balances, states);
    this.queue = new WriteQueue(sql, {
      tables: /\b(outputs|balances|states)\b/,
      sizeOf: ({ size }) => size,
      write: (replacements) => this.write(replacements),
    });
  }

  /** `owner` is a genesis address. Ask again after any change. */
  heldBy(owner: Address): Holdings {
    let holdings = this.held.get(owner);
    if (holdings) return holdings;
    holdings = new Holdings(this.unspent(owner));
    this.remember(owner, holdings);
    return holdings;
  }

  /** As `heldBy`, if that takes no reading. */
  inHand(owner: Address): Holdings | undefined {
    return this.held.peek(owner);
  }

  stateOf(owner: Address): ValueMap {
    return this.heldBy(owner).state;
  }

  /** Spends some of an owner's outputs and gives it others. */
  replace(owner: Address, spent: readonly StoredOutput[], given: readonly Output[]): StoredOutput[] {
    const stored = this.withIds(given);
    this.record(owner, spent, stored, stateIn(given));
    const holdings = this.held.peek(owner);
    if (!holdings) return stored;
    const sizeBefore = holdings.size;
    for (const { id } of spent) holdings.remove(id);
    for (const output of stored) holdings.add(output);
    if (roomFor(holdings.size) !== roomFor(sizeBefore)) this.remember(owner, holdings);
    return stored;
  }

  /** Gives an owner outputs that are older than all that it has, newest first. Call it in `beforeHistory`. */
  insertOldest(owner: Address, outputs: readonly Output[]): void {
    this.held.delete(owner);
    this.replace(owner, [], outputs);
  }

  /** Freshly minted tokens are consumed without ever having been held. */
  insertSpent(owner: Address, output: Output): StoredOutput {
    const stored = this.withIds([output]);
    this.record(owner, stored, stored, ValueMap.EMPTY);
    return stored[0] as StoredOutput;
  }

  revertTo(seq: number): void {
    const { dropped, isWritten } = this.queue.revertTo(seq);
    this.changedAt = Math.min(this.changedAt, seq);
    for (const { given } of dropped.toReversed()) {
      for (const { id, type } of given) if (type === "state") this.states.drop(id);
      if (given[0]) this.lastId = given[0].id - 1;
    }
    if (isWritten) this.lastId = Math.max(this.sql.lastIdAt("outputs", seq), 0);
    const lastId = this.lastId ?? Number.POSITIVE_INFINITY;
    // Holdings are mended rather than forgotten, since reading them again would have the queue written.
    const revived = new Map<Address, StoredOutput[]>();
    const revive = (owner: Address, outputs: readonly StoredOutput[]) => {
      if (!revived.has(owner) && this.held.has(owner)) revived.set(owner, []);
      for (const output of outputs) revived.get(owner)?.push(output);
    };
    for (const { owner, spent } of dropped) revive(owner, spent);
    if (isWritten) this.deleteAfter(seq, lastId, revive);
    for (const [owner, outputs] of revived) {
      const kept = this.held
        .peek(owner)
        ?.outputs()
        .concat(outputs)
        .filter(({ id }) => id <= lastId);
      if (kept) this.remember(owner, new Holdings(kept.sort((a, b) => a.id - b.id)));
    }
  }

  forgetCaches(): void {
    this.held.clear();
    this.states.forgetCaches();
    this.lastId = undefined;
    this.changedAt = Number.POSITIVE_INFINITY;
  }

  private remember(owner: Address, holdings: Holdings): void {
    // The cache takes no new size for a value that it has already.
    this.held.delete(owner);
    this.held.set(owner, holdings, { size: roomFor(holdings.size) });
  }

  private withIds(outputs: readonly Output[]): StoredOutput[] {
    if (this.sql.seq === 0) {
      const first = this.sql.idBeforeHistory("outputs");
      return outputs.map((output, at) => this.withId(output, first - at));
    }
    this.lastId ??= Math.max(this.sql.value<number>("SELECT max(id) FROM outputs") ?? 0, 0);
    const first = this.lastId + 1;
    this.lastId += outputs.length;
    return outputs.map((output, at) => this.withId(output, first + at));
  }

  /** Field by field, since spreading objects of several shapes is slow. */
  private withId(output: Output, id: number): StoredOutput {
    const { type, from, timestamp } = output;
    if (type === "call") return { id, type, from, timestamp };
    if (type === "UCO") return { id, type, from, timestamp, amount: output.amount };
    if (type === "token") return { id, ...output };
    this.states.hold(id, output.state);
    return new StateOutput(id, from, timestamp, this.states);
  }

  private record(
    owner: Address,
    spent: readonly StoredOutput[],
    given: readonly StoredOutput[],
    state: ValueMap,
  ): void {
    const { seq } = this.sql;
    const size = OUTPUT_BYTES * (1 + given.length) + (state.size > 0 ? STATE_EXPANSION * asStored(state).size : 0);
    this.queue.add({ seq, owner, spent, given, state, size });
    if (seq > 0) this.changedAt = seq;
  }
}

const roomFor = (outputs: number) => (Math.floor(outputs / HOLDINGS_OVERHEAD) + 1) * HOLDINGS_OVERHEAD;
