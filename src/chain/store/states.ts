import { LRUCache } from "lru-cache";
import { EncodingError } from "../../protocol/bytes.js";
import { asStored } from "../../protocol/value/stored-value.js";
import type { List, Value, ValueMap } from "../../protocol/value/value.js";
import { decodeValue, encodeValue } from "../../protocol/value/value-encoding.js";
import { applyPatch, changesBetween, toPatch } from "../state-changes.js";
import type { Connection } from "./connection.js";

const CACHE_BYTES = 6 * 1024 * 1024;
const ENTRY_OVERHEAD_BYTES = 8 * 1024;
const MAX_CACHED = CACHE_BYTES / ENTRY_OVERHEAD_BYTES;
/** A smaller state is always stored whole. */
const PATCHED_FROM_BYTES = 2048;
/** Between two whole states. Reading one applies them all, and each copies the map that it changes. */
const MAX_PATCHES = 100;

interface Known {
  readonly state: ValueMap;
  /** How many patches lie between it and a whole state. */
  readonly patches: number;
}

/** The states that outputs hold, by the output's id. A large one is stored as its changes from the one before it. */
export class States {
  private readonly cache = new LRUCache<number, Known>({ maxSize: CACHE_BYTES });

  constructor(private readonly sql: Connection) {}

  read(id: number): ValueMap {
    return this.find(id).state;
  }

  /** `base` is the id of the state that it replaces. */
  write(id: number, state: ValueMap, base?: number): void {
    const { size } = asStored(state);
    const patched = base !== undefined && size >= PATCHED_FROM_BYTES ? this.patch(base, state, size) : undefined;
    const body = patched?.body ?? encodeValue(state, { isStored: true });
    this.sql.write("INSERT INTO states VALUES (?, ?, ?)", id, body, patched ? (base as number) : null);
    this.remember(id, { state, patches: patched?.patches ?? 0 }, size);
  }

  deleteAfter(lastId: number): void {
    const undone = this.sql.rows<[number]>("SELECT output FROM states WHERE output > ? LIMIT +?", lastId, MAX_CACHED);
    if (undone.length === MAX_CACHED) this.cache.clear();
    for (const [id] of undone) this.cache.delete(id);
    this.sql.write("DELETE FROM states WHERE output > ?", lastId);
  }

  forget(): void {
    this.cache.clear();
  }

  private patch(base: number, state: ValueMap, size: number): { body: Buffer; patches: number } | undefined {
    const before = this.find(base);
    const patches: List[] = [];
    for (const change of changesBetween(before.state, state)) {
      if (before.patches + patches.push(toPatch(change)) >= MAX_PATCHES) return undefined;
    }
    try {
      return {
        body: encodeValue(patches, { isStored: true, maxSize: size / 2 }),
        patches: before.patches + Math.max(1, patches.length),
      };
    } catch (error) {
      if (error instanceof EncodingError) return undefined;
      throw error;
    }
  }

  private find(id: number): Known {
    const cached = this.cache.get(id);
    if (cached) return cached;
    const select = "SELECT body, base FROM states WHERE output = ?";
    const later: List[] = [];
    let known: Known | undefined;
    for (let at = id; !known; ) {
      const [body, base] = this.sql.row(select, at) as [Buffer, number | null];
      if (base === null) known = { state: decodeValue(body) as ValueMap, patches: 0 };
      else [known, at] = [this.cache.get(base), base];
      if (base !== null) later.unshift(decodeValue(body) as List);
    }
    const state = later
      .flat()
      .reduce<Value>((value, patch) => applyPatch(value, patch as List), known.state) as ValueMap;
    const patches = later.reduce((sum, { length }) => sum + Math.max(1, length), known.patches);
    return this.remember(id, { state, patches }, asStored(state).size);
  }

  private remember(id: number, known: Known, size: number): Known {
    this.cache.set(id, known, { size: size + ENTRY_OVERHEAD_BYTES });
    return known;
  }
}
