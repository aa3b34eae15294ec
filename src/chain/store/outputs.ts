import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import type { Output, TokenId } from "../../protocol/transaction.js";
import type { ValueMap } from "../../protocol/value.js";
import { assetKey, tokenOf } from "../assets.js";
import { Holdings, type StoredOutput } from "../holdings.js";
import { type Balances, fromIdColumn, type IdColumn, toIdColumn } from "./balances.js";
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

  constructor(
    private readonly sql: Connection,
    private readonly balances: Balances,
    private readonly states: States,
  ) {}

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
    holdings = new Holdings();
    for (const output of this.unspent(owner)) holdings.add(output);
    this.remember(owner, holdings);
    return holdings;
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
    for (const { id } of spent) this.sql.write("UPDATE outputs SET spent = ? WHERE id = ?", this.sql.seq, id);
    const stateBefore = spent.find(({ type }) => type === "state")?.id;
    const stored = given.map((output) => this.insert(owner, output, null, stateBefore));
    this.account(owner, given, spent);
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
    return this.insert(owner, output, this.sql.seq);
  }

  revertTo(seq: number): void {
    const lastId = this.sql.lastIdAt("outputs", seq);
    const undo = (row: Row, wasSpent: boolean) => {
      this.held.delete(row[7]);
      const outputs = [this.fromRow(row)];
      this.account(row[7], wasSpent ? outputs : [], wasSpent ? [] : outputs);
    };
    for (const row of this.sql.rows<Row>(`${SELECT} WHERE spent > ? AND +id <= ?`, seq, lastId)) undo(row, true);
    const later = `${SELECT} WHERE id > ? AND +spent IS NULL ORDER BY id LIMIT ${REVERT_BATCH}`;
    for (let rows = this.sql.rows<Row>(later, lastId); rows.length > 0; ) {
      for (const row of rows) undo(row, false);
      rows = rows.length < REVERT_BATCH ? [] : this.sql.rows<Row>(later, (rows.at(-1) as Row)[0]);
    }
    this.sql.write("DELETE FROM outputs WHERE id > ?", lastId);
    this.sql.write("UPDATE outputs SET spent = NULL WHERE spent > ?", seq);
    this.states.revertTo(lastId);
  }

  forgetCaches(): void {
    this.held.clear();
  }

  private remember(owner: Address, holdings: Holdings): void {
    // The cache takes no new size for a value that it has already.
    this.held.delete(owner);
    this.held.set(owner, holdings, { size: roomFor(holdings.size) });
  }

  private insert(owner: Address, output: Output, spent: number | null, stateBefore?: number): StoredOutput {
    const token = tokenOf(output);
    const id = this.sql.write(
      `INSERT INTO outputs (id, made, spent, owner, type, source, timestamp, amount, token, token_id)
       VALUES (?, ?, ?, unhex(?), ?, unhex(?), ?, ?, unhex(?), ?)`,
      this.sql.newId("outputs"),
      this.sql.seq,
      spent,
      owner,
      output.type,
      output.from,
      output.timestamp,
      "amount" in output ? String(output.amount) : null,
      token?.tokenAddress ?? null,
      token && toIdColumn(token.tokenId),
    );
    if (output.type !== "state") return { id, ...output };
    this.states.insert(id, output.state, stateBefore);
    return new StateOutput(id, output.from, output.timestamp, this.states);
  }

  /** Brings an owner's balances in line with outputs that it gained and lost. */
  private account(owner: Address, gained: readonly Output[], lost: readonly Output[]): void {
    const changes = new Map<string, { token: TokenId | null; change: bigint }>();
    const count = (output: Output, sign: bigint) => {
      if (!("amount" in output)) return;
      const token = tokenOf(output);
      const key = assetKey(token);
      changes.set(key, { token, change: (changes.get(key)?.change ?? 0n) + sign * output.amount });
    };
    for (const output of gained) count(output, 1n);
    for (const output of lost) count(output, -1n);
    for (const { token, change } of changes.values()) this.balances.add(owner, token, change);
  }
}

const roomFor = (outputs: number) => (Math.floor(outputs / HOLDINGS_OVERHEAD) + 1) * HOLDINGS_OVERHEAD;
