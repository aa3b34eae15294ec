import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import { asStored } from "../../protocol/stored-value.js";
import type { Output } from "../../protocol/transaction.js";
import { ValueMap } from "../../protocol/value.js";
import { stateIn, tokenOf } from "../assets.js";
import { Holdings, type StoredOutput } from "../holdings.js";
import { Backlog } from "./backlog.js";
import { type Balances, type Exchange, fromIdColumn, type IdColumn, toIdColumn } from "./balances.js";
import type { Connection } from "./connection.js";
import type { States } from "./states.js";

export type { StoredOutput };

type Row = [
  id: number,
  type: Output["type"],
  from: Address,
  timestamp: number,
  amount: string,
  tokenAddress: Address,
  tokenId: IdColumn,
  owner: Address,
];

const SELECT = "SELECT id, type, hex(source), timestamp, amount, hex(token), token_id, hex(owner) FROM outputs";
const REVERT_BATCH = 10_000;
/** Counted in outputs. Empty holdings take the room of a few. */
const HOLDINGS_CACHE_SIZE = 40_000;
const HOLDINGS_OVERHEAD = 8;
const OUTPUT_BYTES = 256;
/** A state takes so many times the room in memory that it does in storage. */
const STATE_EXPANSION = 2;

interface Replacement extends Exchange {
  readonly seq: number;
  readonly spent: readonly StoredOutput[];
  readonly given: readonly StoredOutput[];
  /** Of the state among those given. */
  readonly state: ValueMap;
  readonly size: number;
}

/** Most readers of an output never look at its state, which may take megabytes. */
class StateOutput {
  readonly type = "state";
  readonly #states: States;

  constructor(
    readonly id: number,
    readonly from: Address,
    readonly timestamp: number,
    states: States,
  ) {
    this.#states = states;
  }

  get state(): ValueMap {
    return this.#states.byId(this.id);
  }
}

export class Outputs {
  private readonly held = new LRUCache<Address, Holdings>({ maxSize: HOLDINGS_CACHE_SIZE });
  private readonly backlog: Backlog<Replacement>;
  private lastId: number | undefined;
  /** No output was made or spent under a later number. */
  changedAt = Number.POSITIVE_INFINITY;

  constructor(
    private readonly sql: Connection,
    private readonly balances: Balances,
    private readonly states: States,
  ) {
    this.backlog = new Backlog(sql, {
      tables: /\b(outputs|balances|states)\b/,
      sizeOf: ({ size }) => size,
      write: (replacements) => this.write(replacements),
    });
  }

  private readonly fromRow = ([id, type, from, timestamp, amount, tokenAddress, tokenId]: Row): StoredOutput => {
    if (type === "call") return { id, type, from, timestamp };
    if (type === "state") return new StateOutput(id, from, timestamp, this.states);
    if (type === "UCO") return { id, type, from, timestamp, amount: BigInt(amount) };
    return { id, type, from, timestamp, amount: BigInt(amount), tokenAddress, tokenId: fromIdColumn(tokenId) };
  };

  byId(id: number): StoredOutput {
    return this.fromRow(this.sql.row<Row>(`${SELECT} WHERE id = ?`, id) as Row);
  }

  isSpent(id: number): boolean {
    return this.sql.value("SELECT spent FROM outputs WHERE id = ?", id) !== undefined;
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

  /** Oldest first. */
  unspent(owner: Address): StoredOutput[] {
    this.sql.fork?.load(owner);
    return this.sql
      .rows<Row>(`${SELECT} WHERE owner = unhex(?) AND spent IS NULL ORDER BY id`, owner)
      .map(this.fromRow);
  }

  /** Newest first, starting below an id. */
  unspentPage(owner: Address, limit: number, before = Number.MAX_SAFE_INTEGER): StoredOutput[] {
    this.sql.fork?.load(owner);
    const select = `${SELECT} WHERE owner = unhex(?) AND spent IS NULL AND id < ? ORDER BY id DESC LIMIT +?`;
    return this.sql.rows<Row>(select, owner, before, limit).map(this.fromRow);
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
    const { dropped, isWritten } = this.backlog.revertTo(seq);
    this.changedAt = Math.min(this.changedAt, seq);
    const made = dropped.flatMap(({ given }) => given);
    for (const { id, type } of made) if (type === "state") this.states.drop(id);
    this.lastId = isWritten ? this.sql.lastIdAt("outputs", seq) : made[0] ? made[0].id - 1 : this.lastId;
    const lastId = this.lastId ?? Number.POSITIVE_INFINITY;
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
    this.lastId &&= Math.max(this.lastId, 0);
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
    this.backlog.add({ seq, owner, spent, given, state, size });
    if (seq > 0) this.changedAt = seq;
  }

  private write(replacements: readonly Replacement[]): void {
    const spentAt = new Map<number, number>();
    for (const { seq, spent } of replacements) for (const { id } of spent) spentAt.set(id, seq);
    for (const { seq, owner, spent, given, state } of replacements) {
      for (const output of given) {
        const { id, type, from, timestamp } = output;
        const token = tokenOf(output);
        this.sql.write(
          "INSERT INTO outputs VALUES (?, ?, ?, unhex(?), ?, unhex(?), ?, ?, unhex(?), ?)",
          id,
          seq,
          spentAt.get(id) ?? null,
          owner,
          type,
          from,
          timestamp,
          "amount" in output ? String(output.amount) : null,
          token?.tokenAddress ?? null,
          token && toIdColumn(token.tokenId),
        );
        spentAt.delete(id);
        if (type === "state") this.states.write(id, state, spent.find((each) => each.type === "state")?.id);
      }
    }
    for (const [id, seq] of spentAt) this.sql.write("UPDATE outputs SET spent = ? WHERE id = ?", seq, id);
    this.balances.follow(replacements);
  }

  /** `undone` hears of each owner whose outputs change, with those that it gets back. */
  private deleteAfter(
    seq: number,
    lastId: number,
    undone: (owner: Address, revived: readonly StoredOutput[]) => void,
  ): void {
    const undo = (rows: Row[], wereSpent: boolean) => {
      const exchanges = rows.map((row) => {
        const outputs = [this.fromRow(row)];
        return { owner: row[7], given: wereSpent ? outputs : [], spent: wereSpent ? [] : outputs };
      });
      for (const { owner, given } of exchanges) undone(owner, given);
      this.balances.follow(exchanges);
    };
    undo(this.sql.rows<Row>(`${SELECT} WHERE spent > ? AND +id <= ?`, seq, lastId), true);
    const later = `${SELECT} WHERE id > ? AND +spent IS NULL ORDER BY id LIMIT ${REVERT_BATCH}`;
    for (let rows = this.sql.rows<Row>(later, lastId); rows.length > 0; ) {
      undo(rows, false);
      rows = rows.length < REVERT_BATCH ? [] : this.sql.rows<Row>(later, (rows.at(-1) as Row)[0]);
    }
    this.sql.write("DELETE FROM outputs WHERE id > ?", lastId);
    this.sql.write("UPDATE outputs SET spent = NULL WHERE spent > ?", seq);
    this.states.deleteAfter(lastId);
  }
}

const roomFor = (outputs: number) => (Math.floor(outputs / HOLDINGS_OVERHEAD) + 1) * HOLDINGS_OVERHEAD;
