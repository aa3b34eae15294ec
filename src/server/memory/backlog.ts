/** A connection, or a message of one, for which the server keeps bytes. */
export interface Droppable {
  /** Gives up the bytes, at the cost of its request or connection. */
  drop(): void;
}

/** Bounds the bytes that wait on clients. Past the limit, those who have kept theirs the longest are dropped. */
export class Backlog {
  private readonly held = new Map<Droppable, number>();
  private total = 0;

  constructor(private readonly limit: number) {}

  add(client: Droppable, bytes: number): void {
    this.held.set(client, (this.held.get(client) ?? 0) + bytes);
    this.total += bytes;
    if (this.total <= this.limit) return;
    for (const oldest of this.held.keys()) {
      this.remove(oldest);
      oldest.drop();
      if (this.total <= this.limit) return;
    }
  }

  /** Without `bytes`, all that it holds. One that keeps some has made progress, and so counts as the newest. */
  remove(client: Droppable, bytes = Number.POSITIVE_INFINITY): void {
    const held = this.held.get(client) ?? 0;
    this.held.delete(client);
    this.total -= Math.min(held, bytes);
    if (held > bytes) this.held.set(client, held - bytes);
  }
}

export const MAX_BACKLOG_BYTES = 512 * 1024 * 1024;

// Memory belongs to the process, so all its ports and nodes share these.

/** Bodies and frames that are still arriving, or wait for room. */
export const unparsed = new Backlog(MAX_BACKLOG_BYTES);
/** Replies and events that their clients have not read. */
export const unread = new Backlog(MAX_BACKLOG_BYTES);
