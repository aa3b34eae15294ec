import type { Duplex } from "node:stream";
import type { WebSocket } from "ws";
import { jsonOnWire } from "../../protocol/value/print-json.js";
import { type Droppable, unparsed, unread } from "./backlog.js";

/** What a queued message costs beside its bytes, with a margin because that part is on the heap. */
const QUEUED_BYTES = 2048;

/** Sends on a WebSocket, and counts what it holds in either direction. */
export class BoundedSocket implements Droppable {
  /** `stream` is the connection under the socket. A client that leaves over `maxUnread` bytes unread is dropped. */
  constructor(
    readonly socket: WebSocket,
    stream: Duplex,
    private readonly maxUnread: number,
  ) {
    const onWholeFrame = () => unparsed.remove(this);
    stream.prependListener("data", ({ length }: Buffer) => unparsed.add(this, length));
    socket.on("message", onWholeFrame).on("ping", onWholeFrame).on("pong", onWholeFrame);
    socket.once("close", () => {
      unparsed.remove(this);
      unread.remove(this);
    });
    // ws answers each ping, whether or not the client reads.
    socket.on("ping", () => socket.bufferedAmount > 0 && unread.add(this, QUEUED_BYTES));
  }

  get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  /** A closing frame would only wait behind all that is unread. */
  drop(): void {
    this.socket.terminate();
  }

  sendJson(message: unknown): void {
    if (this.isOpen) this.send(jsonOnWire(message));
  }

  send(text: string | Buffer): void {
    if (!this.isOpen) return;
    if (this.socket.bufferedAmount > this.maxUnread) this.drop();
    else {
      let counted = 0;
      this.socket.send(text, { binary: false }, () => counted > 0 && unread.remove(this, counted));
      if (this.socket.bufferedAmount === 0) return;
      counted = text.length + QUEUED_BYTES;
      unread.add(this, counted);
    }
  }
}
