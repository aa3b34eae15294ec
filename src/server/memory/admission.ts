import { DevnodeError } from "../../support/errors.js";
import { after } from "../../support/timers.js";
import { type Droppable, unparsed } from "./backlog.js";

const MAX_ADMITTED_BYTES = 2 * 1024 * 1024;
/** What keeping any request costs, however short it is. */
const LEAST_BYTES = 1024;
const RETRY_MS = 2;

export const busy = () =>
  new DevnodeError("busy", "The node holds too many unanswered requests. Send fewer at once, and try again.");

interface Message {
  readonly bytes: number;
  isAnswered(): boolean;
}

/**
 * Parsed JSON takes up to a hundred times the room of its text, and stays while its request waits for a turn. So only
 * a few megabytes of messages, and one more of any size, are worked on at once. The rest wait in order, as bytes.
 */
class Admission {
  private readonly admitted = new Set<Message>();
  private readonly waiting = new Set<Message & Droppable & { enter(): void }>();
  private bytes = 0;
  private isRetrying = false;

  /** Undefined if there is room now. The promise rejects with `busy` if too much waits. */
  enter(size: number, isAnswered: () => boolean): Promise<void> | undefined {
    const bytes = size + LEAST_BYTES;
    if (this.waiting.size === 0 && this.hasRoom()) return void this.admit({ bytes, isAnswered });
    return new Promise((enter, reject) => {
      const drop = () => {
        this.waiting.delete(message);
        reject(busy());
      };
      const message = { bytes, isAnswered, enter, drop };
      this.waiting.add(message);
      // A waiting request also keeps its headers and streams.
      unparsed.add(message, size + 16 * LEAST_BYTES);
      this.retrySoon();
    });
  }

  private admit(message: Message): void {
    this.admitted.add(message);
    this.bytes += message.bytes;
  }

  private hasRoom(): boolean {
    const isFull = this.bytes >= MAX_ADMITTED_BYTES;
    for (const message of this.admitted) {
      if (message.isAnswered()) {
        this.admitted.delete(message);
        this.bytes -= message.bytes;
      } else if (!isFull) break;
    }
    return this.bytes < MAX_ADMITTED_BYTES;
  }

  /** No event tells of the answer to a client that has gone, whose request takes room all the same. */
  private retrySoon(): void {
    if (this.isRetrying) return;
    this.isRetrying = true;
    after(RETRY_MS, () => {
      this.isRetrying = false;
      for (const message of this.waiting) {
        if (!this.hasRoom()) return this.retrySoon();
        this.waiting.delete(message);
        unparsed.remove(message);
        this.admit(message);
        message.enter();
      }
    });
  }
}

/** Short bodies have their own line, so that a read never waits behind a long one. A socket's frames keep their order. */
export const admissions = { shortBodies: new Admission(), others: new Admission() };
