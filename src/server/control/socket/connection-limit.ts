import type { Duplex } from "node:stream";

/** Lets a number of sockets in at once, and keeps as many again waiting in order. */
export class ConnectionLimit {
  private inside = 0;
  private readonly waiting = new Map<Duplex, () => void>();

  constructor(private readonly capacity: number) {}

  /** Calls `enter` now, or when there is room. False if the queue is full. */
  admit(socket: Duplex, enter: () => void): boolean {
    if (socket.destroyed) return true;
    if (this.inside < this.capacity) {
      this.letIn(socket, enter);
      return true;
    }
    if (this.waiting.size >= this.capacity) return false;
    // Only a socket that is being read shows that its client has given up.
    const hangUp = () => socket.destroy();
    socket.once("end", hangUp).once("close", () => this.waiting.delete(socket));
    socket.resume();
    this.waiting.set(socket, () => {
      socket.off("end", hangUp);
      enter();
    });
    return true;
  }

  close(): void {
    for (const socket of this.waiting.keys()) socket.destroy();
    this.waiting.clear();
  }

  private letIn(socket: Duplex, enter: () => void): void {
    this.inside++;
    socket.once("close", () => {
      this.inside--;
      for (const [next, enterNext] of this.waiting) {
        if (this.inside >= this.capacity) break;
        this.waiting.delete(next);
        if (!next.destroyed) this.letIn(next, enterNext);
      }
    });
    enter();
  }
}
