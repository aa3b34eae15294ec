import { setTimeout as sleep } from "node:timers/promises";
import type { WebSocket } from "ws";
import type { Address } from "../../../protocol/address.js";

/** How long news waits for a client that does not answer a ping. Only the first news waits, until it answers one. */
export const PONG_TIMEOUT_MS = 3000;
/** About as long as a real local node takes to confirm. */
export const INDIRECT_GRACE_MS = 25;
const MAX_UNREAD_BYTES = 64 * 1024 * 1024;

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
    private readonly socket: WebSocket,
    private readonly isIndirect: boolean,
  ) {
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

  send(text: string): void {
    if (this.socket.bufferedAmount > MAX_UNREAD_BYTES) this.socket.terminate();
    else this.socket.send(text);
  }

  /** Calls `send` once the client has read the reply, and after all earlier news. */
  afterReply(news: News): void {
    this.waiting.push(news);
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
        if (this.isIndirect) await sleep(INDIRECT_GRACE_MS, undefined, { ref: false });
      }
      for (const news of batch) news.send();
    }
    this.isPumping = false;
  }

  private roundTrip(): Promise<void> | undefined {
    if (this.socket.readyState !== this.socket.OPEN) return undefined;
    this.socket.ping(String(++this.pings));
    if (!this.answersPings) return undefined;
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.answersPings = false;
        this.onPong?.();
      }, PONG_TIMEOUT_MS);
      this.onPong = () => {
        this.onPong = undefined;
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
