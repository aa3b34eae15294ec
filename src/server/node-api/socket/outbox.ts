import type { Address } from "../../../protocol/address.js";
import { after } from "../../../support/timers.js";
import { unread } from "../../memory/backlog.js";
import type { BoundedSocket } from "../../memory/bounded-socket.js";

/** How long news waits for a client that does not answer a ping. Only the first news waits, until it answers one. */
export const PONG_TIMEOUT_MS = 3000;
/** About as long as a real local node takes to confirm. */
export const INDIRECT_GRACE_MS = 25;
/** What news counts as among the unread while it waits, with a margin because it is on the heap. */
const NEWS_BYTES = 2048;

interface News {
  send(): void;
  /** Resolves when the HTTP reply that must come first has left. */
  readonly replied?: Promise<void>;
}

/**
 * What goes out on one socket.
 *
 * The SDK starts a timer when it reads the reply to `send_transaction`, and stops it on a confirmation or an error. If
 * those come first, nothing stops it. Two connections keep no order between them, so news waits for the reply to leave
 * and then for the answer to a ping. The reply was readable before the ping, so the turn of the client's event loop
 * that answers the ping also reads the reply, and news can only reach a later turn.
 *
 * The SDK opens a socket for each transaction. One that follows several is another client's, and is spared the ping.
 */
export class Outbox {
  private waiting: News[] = [];
  private isPumping = false;
  private answersPings = true;
  private pings = 0;
  private readonly followed = new Set<Address>();
  private onPong: (() => void) | undefined;

  /**
   * `isIndirect` is for clients whose pong proves less: a browser answers pings outside the page's thread, and a proxy
   * may reorder two connections. They get a short grace on top.
   */
  constructor(
    private readonly client: BoundedSocket,
    private readonly isIndirect: boolean,
  ) {
    const { socket } = client;
    socket.on("close", () => this.onPong?.());
    socket.on("pong", (data) => {
      this.answersPings = true;
      if (data.toString() === String(this.pings)) this.onPong?.();
    });
  }

  /** Notes that the client subscribed to news of a transaction. */
  follow(address: Address): void {
    if (this.followed.size < 2) this.followed.add(address);
  }

  get isOpen(): boolean {
    return this.client.isOpen;
  }

  send(message: unknown): void {
    this.client.sendJson(message);
  }

  /** Calls `send` once the client has read the reply, and after all earlier news. */
  afterReply(news: News): void {
    if (!this.isOpen) return;
    this.waiting.push(news);
    unread.add(this.client, NEWS_BYTES);
    if (!this.isPumping) void this.pump();
  }

  private async pump(): Promise<void> {
    this.isPumping = true;
    while (this.waiting.length > 0) {
      const batch = this.waiting;
      this.waiting = [];
      for (const { replied } of batch) await replied;
      if (this.followed.size === 1) {
        await this.roundTrip();
        if (this.isIndirect) await new Promise<void>((resolve) => after(INDIRECT_GRACE_MS, resolve));
      }
      unread.remove(this.client, batch.length * NEWS_BYTES);
      for (const news of batch) news.send();
    }
    this.isPumping = false;
  }

  private roundTrip(): Promise<void> | undefined {
    if (!this.isOpen) return undefined;
    this.client.socket.ping(String(++this.pings));
    if (!this.answersPings) return undefined;
    return new Promise((resolve) => {
      const timer = after(PONG_TIMEOUT_MS, () => {
        this.answersPings = false;
        this.onPong?.();
      });
      this.onPong = () => {
        this.onPong = undefined;
        timer.cancel();
        resolve();
      };
    });
  }
}
