import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import type { Output, TokenId } from "../../protocol/transaction.js";
import { ValueMap } from "../../protocol/value.js";
import { decodeValue, encodeValue } from "../../protocol/value-encoding.js";
import { lazy } from "../../support/lazy.js";
import { assetKey, tokenOf } from "../assets.js";
import type { Balances } from "./balances.js";
import type { Connection } from "./connection.js";

/** Ids rise with age, so they order outputs that a stopped clock gives one timestamp. */
export type StoredOutput = Output & { readonly id: number };

type Row = [
  id: number,
  type: Output["type"],
  from: Address,
  timestamp: number,
  amount: string,
  tokenAddress: Address,
  tokenId: number,
  owner: Address,
];

const SELECT = "SELECT id, type, hex(source), timestamp, amount, hex(token), token_id, hex(owner) FROM outputs";
const STATE_CACHE_BYTES = 4 * 1024 * 1024;
const REVERT_BATCH = 10_000;

export class Outputs {
  private readonly states = new LRUCache<number, () => ValueMap>({ maxSize: STATE_CACHE_BYTES });
  private stateIds = new WeakMap<ValueMap, number>();

  constructor(
    private readonly sql: Connection,
    private readonly balances: Balances,
  ) {}

  private rememberState(id: number, bytes: Buffer): () => ValueMap {
    const ids = this.stateIds;
    const read = lazy(() => {
      const state = decodeValue(bytes) as ValueMap;
      ids.set(state, id);
      return state;
    });
    this.states.set(id, read, { size: bytes.length + 256 });
    return read;
  }

  private stateReader(id: number): () => ValueMap {
    const select = "SELECT body FROM states WHERE output = ?";
    return this.states.get(id) ?? this.rememberState(id, this.sql.value<Buffer>(select, id) as Buffer);
  }

  private stateOutput(id: number, from: Address, timestamp: number, read: () => ValueMap): StoredOutput {
    // Most readers of an output never look at its state.
    return {
      id,
      type: "state",
      from,
      timestamp,
      get state() {
        return read();
      },
    };
  }

  private readonly fromRow = ([id, type, from, timestamp, amount, tokenAddress, tokenId]: Row): StoredOutput => {
    if (type === "call") return { id, type, from, timestamp };
    if (type === "state") return this.stateOutput(id, from, timestamp, this.stateReader(id));
    if (type === "UCO") return { id, type, from, timestamp, amount: BigInt(amount) };
    return { id, type, from, timestamp, amount: BigInt(amount), tokenAddress, tokenId };
  };

  byId(id: number): StoredOutput {
    return this.fromRow(this.sql.row<Row>(`${SELECT} WHERE id = ?`, id) as Row);
  }

  isSpent(id: number): boolean {
    return this.sql.value("SELECT spent FROM outputs WHERE id = ?", id) !== undefined;
  }

  /** Oldest first. `owner` is a genesis address. */
  unspent(owner: Address): StoredOutput[] {
    return this.sql
      .rows<Row>(`${SELECT} WHERE owner = unhex(?) AND spent IS NULL ORDER BY id`, owner)
      .map(this.fromRow);
  }

  /** Newest first, starting below an id. */
  unspentPage(owner: Address, limit: number, before = Number.MAX_SAFE_INTEGER): StoredOutput[] {
    const select = `${SELECT} WHERE owner = unhex(?) AND spent IS NULL AND id < ? ORDER BY id DESC LIMIT +?`;
    return this.sql.rows<Row>(select, owner, before, limit).map(this.fromRow);
  }

  stateOf(owner: Address): ValueMap {
    const select = "SELECT id FROM outputs WHERE owner = unhex(?) AND spent IS NULL AND type = 'state' LIMIT 1";
    const id = this.sql.value<number>(select, owner);
    return id === undefined ? ValueMap.EMPTY : this.stateReader(id)();
  }

  /** The output that a state was read from, so that others can point to it instead of copying it. */
  idOfState(state: ValueMap): number | undefined {
    return this.stateIds.get(state);
  }

  /** Does not touch the balances: see `account`. A state comes back as stored, with its floats cut. */
  insert(owner: Address, output: Output, encodedState?: Buffer): StoredOutput {
    const token = tokenOf(output);
    const id = this.sql.write(
      `INSERT INTO outputs (made, owner, type, source, timestamp, amount, token, token_id)
       VALUES (?, unhex(?), ?, unhex(?), ?, ?, unhex(?), ?)`,
      this.sql.seq,
      owner,
      output.type,
      output.from,
      output.timestamp,
      "amount" in output ? String(output.amount) : null,
      token?.tokenAddress ?? null,
      token?.tokenId ?? null,
    );
    if (output.type !== "state") return { ...output, id };
    const bytes = encodedState ?? encodeValue(output.state);
    this.sql.write("INSERT INTO states VALUES (?, ?)", id, bytes);
    return this.stateOutput(id, output.from, output.timestamp, this.rememberState(id, bytes));
  }

  /** Does not touch the balances: see `account`. */
  markSpent(id: number): void {
    this.sql.write("UPDATE outputs SET spent = ? WHERE id = ?", this.sql.seq, id);
  }

  /** Brings an owner's balances in line with outputs that it gained and lost. */
  account(owner: Address, gained: readonly Output[], lost: readonly Output[] = []): void {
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

  /** Spends some outputs and gives others outside any transaction. */
  replace(owner: Address, spent: readonly StoredOutput[], given: readonly Output[]): void {
    for (const { id } of spent) this.markSpent(id);
    for (const output of given) this.insert(owner, output);
    this.account(owner, given, spent);
  }

  revertTo(seq: number): void {
    const lastId = this.sql.lastIdAt("outputs", seq);
    const funds = "amount IS NOT NULL";
    for (const row of this.sql.rows<Row>(`${SELECT} WHERE spent > ? AND +id <= ? AND ${funds}`, seq, lastId)) {
      this.account(row[7], [this.fromRow(row)]);
    }
    const later = `${SELECT} WHERE id > ? AND +spent IS NULL AND ${funds} ORDER BY id LIMIT ${REVERT_BATCH}`;
    for (let rows = this.sql.rows<Row>(later, lastId); rows.length > 0; ) {
      for (const row of rows) this.account(row[7], [], [this.fromRow(row)]);
      rows = rows.length < REVERT_BATCH ? [] : this.sql.rows<Row>(later, (rows.at(-1) as Row)[0]);
    }
    this.sql.write("DELETE FROM outputs WHERE id > ?", lastId);
    this.sql.write("DELETE FROM states WHERE output > ?", lastId);
    this.sql.write("UPDATE outputs SET spent = NULL WHERE spent > ?", seq);
  }

  forgetCaches(): void {
    this.states.clear();
    this.stateIds = new WeakMap();
  }
}
