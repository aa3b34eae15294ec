import type { Address } from "../../protocol/address.js";
import type { Output } from "../../protocol/transaction/transaction.js";
import type { ValueMap } from "../../protocol/value/value.js";
import { assetKey, stateIn, tokenOf } from "../assets.js";
import type { StoredOutput } from "../holdings.js";
import { type Balances, type Exchange, fromIdColumn, type IdColumn, toIdColumn } from "./balances.js";
import type { Connection } from "./connection.js";
import type { States } from "./states.js";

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

/**
 * A point between two writes. Setting a balance or a state closes no sequence number, so the outputs that were made
 * and spent under the open one are told apart by their ids. Mostly there are none, and the number will do.
 */
export type Point = readonly [seq: number, lastOutput?: number, ...spentUnderSeq: number[]];

export interface Replacement extends Exchange {
  readonly seq: number;
  /** Of all outputs, once these are given. */
  readonly lastId: number;
  readonly spent: readonly StoredOutput[];
  readonly given: readonly StoredOutput[];
  /** Of the state among those given. */
  readonly state: ValueMap;
  readonly size: number;
}

/** Most readers of an output never look at its state, which may take megabytes. */
export class StateOutput {
  readonly type = "state";
  readonly #stateOf: (id: number) => ValueMap;

  constructor(
    readonly id: number,
    readonly from: Address,
    readonly timestamp: number,
    stateOf: (id: number) => ValueMap,
  ) {
    this.#stateOf = stateOf;
  }

  get state(): ValueMap {
    return this.#stateOf(this.id);
  }
}

/** The outputs as SQLite has them, with their states and sums. */
export class OutputRows {
  constructor(
    private readonly sql: Connection,
    private readonly balances: Balances,
    private readonly states: States,
    private readonly stateOf: (id: number) => ValueMap,
  ) {}

  private readonly fromRow = ([id, type, from, timestamp, amount, tokenAddress, tokenId]: Row): StoredOutput => {
    if (type === "call") return { id, type, from, timestamp };
    if (type === "state") return new StateOutput(id, from, timestamp, this.stateOf);
    if (type === "UCO") return { id, type, from, timestamp, amount: BigInt(amount) };
    return { id, type, from, timestamp, amount: BigInt(amount), tokenAddress, tokenId: fromIdColumn(tokenId) };
  };

  byId(id: number): StoredOutput {
    return this.fromRow(this.sql.row<Row>(`${SELECT} WHERE id = ?`, id) as Row);
  }

  /** The last id, and the last sequence number under which an output was made or spent. */
  newest(): Pick<Replacement, "seq" | "lastId"> {
    const [id = 0, made = 0] = this.sql.row<[number, number]>("SELECT id, made FROM outputs ORDER BY id DESC") ?? [];
    const spent = this.sql.value<number>("SELECT max(spent) FROM outputs WHERE spent IS NOT NULL") ?? 0;
    return { seq: Math.max(made, spent), lastId: Math.max(id, 0) };
  }

  spentUnder(seq: number): number[] {
    return this.sql.rows<[number]>("SELECT id FROM outputs WHERE spent = ?", seq).flat();
  }

  /** Oldest first, from those that an owner holds now. */
  heldAt([seq, marked, ...spentUnderSeq]: Point, owner: Address, now: readonly StoredOutput[]): StoredOutput[] {
    const lastId = marked ?? Math.max(this.sql.lastIdAt("outputs", seq - 1), 0);
    const gone = new Set(spentUnderSeq);
    const select = `${SELECT} WHERE spent >= ? AND +id <= ? AND +owner = unhex(?)`;
    const spentSince = this.sql.rows<Row>(select, seq, lastId, owner).map(this.fromRow);
    return [...now, ...spentSince].filter(({ id }) => id <= lastId && !gone.has(id)).sort((a, b) => a.id - b.id);
  }

  /** Oldest first. */
  unspent(owner: Address): StoredOutput[] {
    return this.sql
      .rows<Row>(`${SELECT} WHERE owner = unhex(?) AND spent IS NULL ORDER BY id`, owner)
      .map(this.fromRow);
  }

  /** Whether an owner has more unspent ones than `count`. */
  areOver(count: number, owner: Address): boolean {
    const select = "SELECT 1 FROM outputs WHERE owner = unhex(?) AND spent IS NULL LIMIT 1 OFFSET +?";
    return this.sql.value(select, owner, count) !== undefined;
  }

  /** Newest first, starting below an id. */
  unspentPage(owner: Address, limit: number, before = Number.MAX_SAFE_INTEGER): StoredOutput[] {
    const select = `${SELECT} WHERE owner = unhex(?) AND spent IS NULL AND id < ? ORDER BY id DESC LIMIT +?`;
    return this.sql.rows<Row>(select, owner, before, limit).map(this.fromRow);
  }

  /**
   * Newest first: what an owner held when the outputs that are `isEarlier` had been made, and no transaction from `seq`
   * on. Cheats close no sequence number, so what one replaced is known by the output that it made under the same.
   */
  heldUntil(owner: Address, seq: number, isEarlier: (output: StoredOutput, made: number) => boolean): StoredOutput[] {
    const columns = SELECT.replace("SELECT", "SELECT made, spent,");
    const select = `${columns} WHERE owner = unhex(?) AND spent IS NULL
      UNION ALL ${columns} WHERE spent >= ? AND +owner = unhex(?) ORDER BY id DESC`;
    const replacedUnder = new Set<string>();
    return this.sql
      .rows<[number, number | null, ...Row]>(select, owner, seq, owner)
      .flatMap(([made, spent, ...row]) => {
        const output = this.fromRow(row);
        if (!isEarlier(output, made)) return [];
        const kind = `${output.type} ${assetKey(tokenOf(output))}`;
        const isNothing = made === spent && ("amount" in output ? output.amount === 0n : stateIn([output]).size === 0);
        const isGone = isNothing || replacedUnder.has(`${spent} ${kind}`);
        replacedUnder.add(`${made} ${kind}`);
        return isGone ? [] : [output];
      });
  }

  write(replacements: readonly Replacement[]): void {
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

  /** `onChange` hears of each owner whose outputs change. */
  deleteAfter(seq: number, onChange: (owner: Address) => void): void {
    const lastId = Math.max(this.sql.lastIdAt("outputs", seq), 0);
    const undo = (rows: Row[], wereSpent: boolean) => {
      const exchanges = rows.map((row) => {
        const outputs = [this.fromRow(row)];
        return { owner: row[7], given: wereSpent ? outputs : [], spent: wereSpent ? [] : outputs };
      });
      for (const { owner } of exchanges) onChange(owner);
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
