import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import { Holdings, type StoredOutput } from "../holdings.js";
import type { Follower } from "./lookup.js";
import type { Replacement } from "./output-rows.js";

/** Counted in outputs. Empty holdings take the room of a few. */
const CACHE_SIZE = 40_000;
const OVERHEAD = 8;

const roomFor = (outputs: number) => (Math.floor(outputs / OVERHEAD) + 1) * OVERHEAD;

/** The holdings in use. They change in place, since a chain may hold thousands of outputs and a transaction touches few. */
export class HeldOutputs implements Follower<Replacement> {
  private readonly held = new LRUCache<Address, Holdings>({ maxSize: CACHE_SIZE });

  /** `read` gives an owner's unspent outputs, oldest first. */
  constructor(private readonly read: (owner: Address) => StoredOutput[]) {}

  get(owner: Address): Holdings {
    return this.held.get(owner) ?? this.remember(owner, new Holdings(this.read(owner)));
  }

  /** As `get`, if that takes no reading. */
  peek(owner: Address): Holdings | undefined {
    return this.held.peek(owner);
  }

  forget(owner: Address): void {
    this.held.delete(owner);
  }

  added({ owner, spent, given }: Replacement): void {
    const holdings = this.held.peek(owner);
    if (!holdings) return;
    const room = roomFor(holdings.size);
    for (const { id } of spent) holdings.remove(id);
    for (const output of given) if (output !== spent[0]) holdings.add(output);
    if (roomFor(holdings.size) !== room) this.remember(owner, holdings);
  }

  /** Holdings are mended rather than forgotten, since reading them again would have the queue written. */
  dropped(rows: readonly Replacement[]): void {
    const oldest = rows.at(-1) as Replacement;
    const lastId = oldest.lastId - oldest.given.length;
    const outputs = new Map<Address, StoredOutput[]>();
    for (const { owner, spent } of rows) {
      const held = outputs.get(owner) ?? this.held.peek(owner)?.outputs();
      if (!held) continue;
      for (const output of spent) held.push(output);
      outputs.set(owner, held);
    }
    for (const [owner, held] of outputs)
      this.remember(owner, new Holdings(held.filter(({ id }) => id <= lastId).sort((a, b) => a.id - b.id)));
  }

  reset(): void {
    this.held.clear();
  }

  private remember(owner: Address, holdings: Holdings): Holdings {
    // The cache takes no new size for a value that it has already.
    this.held.delete(owner);
    this.held.set(owner, holdings, { size: roomFor(holdings.size) });
    return holdings;
  }
}
