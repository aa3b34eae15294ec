import type { WebSocket } from "ws";
import { printJson } from "../../../protocol/print-json.js";
import type { Topic } from "./topics.js";

/** A reader that falls this far behind is dropped. */
export const MAX_UNREAD_BYTES = 16 * 1024 * 1024;
const WINDOW_MS = 1000;
const GOING_AWAY = 1001;

export const encode = (message: object): Buffer => Buffer.from(printJson(message));

interface Subscription {
  readonly perSecond: number;
  sent: number;
  skipped: number;
  /** The newest event that was over the rate. */
  held?: () => Buffer;
}

/** One connection: what it listens to, and how fast it is told. */
export class Client {
  private readonly subscriptions = new Map<Topic, Subscription>();
  private window: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: WebSocket,
    private readonly onError: (error: unknown) => void,
  ) {
    socket.once("close", () => clearTimeout(this.window));
  }

  get topics(): Topic[] {
    return [...this.subscriptions.keys()];
  }

  subscribe(topic: Topic, perSecond = Number.POSITIVE_INFINITY): void {
    this.subscriptions.set(topic, { sent: 0, skipped: 0, ...this.subscriptions.get(topic), perSecond });
  }

  unsubscribe(topic: Topic): void {
    this.subscriptions.delete(topic);
  }

  /** Says that the node is going, and does not wait for an answer. */
  dismiss(): void {
    this.socket.close(GOING_AWAY, "The node is closing");
    this.socket.terminate();
  }

  send(message: Buffer): void {
    if (this.socket.readyState !== this.socket.OPEN) return;
    // A closing frame would only wait behind all that is unread.
    if (this.socket.bufferedAmount > MAX_UNREAD_BYTES) this.socket.terminate();
    else this.socket.send(message, { binary: false });
  }

  /** Sends an event, or over the rate keeps it until a newer one comes or the second ends. */
  offer(topic: Topic, event: () => Buffer): void {
    const subscription = this.subscriptions.get(topic);
    if (!subscription || this.socket.readyState !== this.socket.OPEN) return;
    // What is held must not arrive after the revert that undid it.
    if (topic === "reverts") this.release();
    if (topic === "reverts" || subscription.sent++ < subscription.perSecond) this.send(event());
    else {
      if (subscription.held) subscription.skipped++;
      subscription.held = event;
    }
    if (Number.isFinite(subscription.perSecond)) this.window ??= setTimeout(this.endWindow, WINDOW_MS).unref();
  }

  private readonly endWindow = () => {
    this.window = undefined;
    for (const subscription of this.subscriptions.values()) subscription.sent = 0;
    try {
      this.release();
    } catch (error) {
      this.onError(error);
    }
  };

  private release(): void {
    for (const [topic, subscription] of this.subscriptions) {
      const { held, skipped: count } = subscription;
      subscription.held = undefined;
      subscription.skipped = 0;
      if (count > 0) this.send(encode({ origin: "chain", action: "skipped", payload: { topic, count } }));
      if (held) this.send(held());
    }
  }
}
