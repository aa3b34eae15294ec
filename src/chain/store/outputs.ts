import type { Address } from "../../protocol/address.js";
import type { Balance, Output } from "../../protocol/transaction/transaction.js";
import { asStored } from "../../protocol/value/stored-value.js";
import { ValueMap } from "../../protocol/value/value.js";
import { stateIn } from "../assets.js";
import type { Holdings, StoredOutput } from "../holdings.js";
import type { Balances } from "./balances.js";
import type { Connection } from "./connection.js";
import { HeldOutputs } from "./held-outputs.js";
import type { Lookup } from "./lookup.js";
import { OutputRows, type Point, type Replacement, StateOutput } from "./output-rows.js";
import { States } from "./states.js";
import { WriteQueue } from "./write-queue.js";

const OUTPUT_BYTES = 256;
/** A state takes so many times the room in memory that it does in storage. */
const STATE_EXPANSION = 2;
/** So few outputs are quicker to add up than their sum is to look up. */
const FEW_OUTPUTS = 64;

/** What each chain holds. An owner is a genesis address. */
export class Outputs {
  readonly rows: OutputRows;
  private readonly queue: WriteQueue<Replacement>;
  private readonly held: HeldOutputs;
  private readonly states: Lookup<Replacement, number, ValueMap>;
  private readonly newest: () => Pick<Replacement, "seq" | "lastId">;
  private stateIds = new WeakMap<ValueMap, number>();

  constructor(
    private readonly sql: Connection,
    private readonly balances: Balances,
  ) {
    const states = new States(sql);
    this.rows = new OutputRows(sql, balances, states, this.stateById);
    this.queue = new WriteQueue(sql, {
      tables: /\b(outputs|balances|states)\b/,
      sizeOf: ({ size }) => size,
      write: (replacements) => this.rows.write(replacements),
      deleteAfter: (seq) => this.rows.deleteAfter(seq, (owner) => this.held.forget(owner)),
    });
    this.held = this.queue.follow(new HeldOutputs((owner) => this.readAbout(owner, () => this.rows.unspent(owner))));
    this.states = this.queue.lookup({
      keyOf: ({ given }) => given.find(({ type }) => type === "state")?.id,
      foundIn: ({ state }) => state,
      read: (id) => states.read(id),
    });
    this.newest = this.queue.newest(
      (row): Pick<Replacement, "seq" | "lastId"> => row,
      () => this.rows.newest(),
    );
    // Ids are given out again after these.
    const forgetIds = () => {
      this.stateIds = new WeakMap();
    };
    this.queue.follow({ dropped: forgetIds, deleted: forgetIds, reset: forgetIds });
    this.queue.follow({ reset: () => states.forget() });
  }

  /** Ask again after any change. */
  heldBy(owner: Address): Holdings {
    return this.held.get(owner);
  }

  /** @deprecated Use `chains.state`. */
  stateOf(owner: Address): ValueMap {
    return this.heldBy(owner).state;
  }

  ucoOf(owner: Address): bigint {
    return this.held.peek(owner)?.uco ?? this.balances.amount(owner);
  }

  balanceOf(owner: Address): Balance {
    // Holding few at hand spares later reads from having the queue written.
    const areMany = () => this.readAbout(owner, () => this.rows.areOver(FEW_OUTPUTS, owner));
    const holdings = this.held.peek(owner) ?? (areMany() ? undefined : this.heldBy(owner));
    return holdings && holdings.size <= FEW_OUTPUTS ? holdings.total : this.balances.of(owner);
  }

  readonly stateById = (id: number): ValueMap => {
    const state = this.states.get(id);
    if (this.stateIds.get(state) !== id) this.stateIds.set(state, id);
    return state;
  };

  /** The output that a state was read from, so that others can point to it instead of copying it. */
  idOfState(state: ValueMap): number | undefined {
    return this.stateIds.get(state);
  }

  /** The present, for `Past`. */
  mark(): Point {
    const { seq } = this.sql;
    const newest = this.newest();
    return newest.seq < seq ? [seq] : [seq, newest.lastId, ...this.rows.spentUnder(seq)];
  }

  /** Spends some of an owner's outputs and gives it others. */
  replace(owner: Address, spent: readonly StoredOutput[], given: readonly Output[]): StoredOutput[] {
    const { lastId } = this.newest();
    const stored = given.map((output, at) => this.withId(output, lastId + 1 + at));
    this.record(owner, spent, stored, stateIn(given), lastId + given.length);
    return stored;
  }

  /** Freshly minted tokens are consumed without ever having been held. */
  insertSpent(owner: Address, output: Output): StoredOutput {
    const stored = this.withId(output, this.newest().lastId + 1);
    this.record(owner, [stored], [stored], ValueMap.EMPTY, stored.id);
    return stored;
  }

  /** Gives an owner outputs that are older than all that it has, newest first. Call it in `beforeHistory`. */
  insertOldest(owner: Address, outputs: readonly Output[]): void {
    this.held.forget(owner);
    const first = this.sql.idBeforeHistory("outputs");
    const stored = outputs.map((output, at) => this.withId(output, first - at));
    this.record(owner, [], stored, stateIn(outputs), 0);
  }

  private readAbout<T>(owner: Address, read: () => T): T {
    return this.queue.readAbout((row) => row.owner === owner, read);
  }

  /** Field by field, since spreading objects of several shapes is slow. */
  private withId(output: Output, id: number): StoredOutput {
    const { type, from, timestamp } = output;
    if (type === "call") return { id, type, from, timestamp };
    if (type === "UCO") return { id, type, from, timestamp, amount: output.amount };
    if (type === "token") return { id, ...output };
    this.stateIds.set(output.state, id);
    return new StateOutput(id, from, timestamp, this.stateById);
  }

  private record(
    owner: Address,
    spent: readonly StoredOutput[],
    given: readonly StoredOutput[],
    state: ValueMap,
    lastId: number,
  ): void {
    if (spent.length + given.length === 0) return;
    const size = OUTPUT_BYTES * (1 + given.length) + (state.size > 0 ? STATE_EXPANSION * asStored(state).size : 0);
    this.queue.add({ seq: this.sql.seq, lastId, owner, spent, given, state, size });
  }
}
