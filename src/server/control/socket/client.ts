import { jsonOnWire } from "../../../protocol/value/print-json.js";
import { after, type Timer } from "../../../support/timers.js";
import type { BoundedSocket } from "../../memory/bounded-socket.js";
import type { Topic } from "./topics.js";

/** A reader that falls this far behind is dropped. */
export const MAX_UNREAD_BYTES = 16 * 1024 * 1024;
const WINDOW_MS = 1000;
const GOING_AWAY = 1001;

type Encoded = ReturnType<typeof jsonOnWire>;

interface Subscription {
  readonly perSecond: number;
  sent: number;
  skipped: number;
  /** The newest event that was over the rate. */
  held?: () => Encoded;
}

/** One connection: what it listens to, and how fast it is told. */
export class Client {
  private readonly subscriptions = new Map<Topic, Subscription>();
  private window: Timer | undefined;

  constructor(
    private readonly peer: BoundedSocket,
    private readonly onError: (error: unknown) => void,
  ) {
    peer.socket.once("close", () => this.window?.cancel());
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
    this.peer.socket.close(GOING_AWAY, "The node is closing");
    this.peer.drop();
  }

  send(message: Encoded): void {
    this.peer.send(message);
  }

  /** Sends an event, or over the rate keeps it until a newer one comes or the second ends. */
  offer(topic: Topic, event: () => Encoded): void {
    const subscription = this.subscriptions.get(topic);
    if (!subscription || !this.peer.isOpen) return;
    // What is held must not arrive after the revert that undid it.
    if (topic === "reverts") this.release();
    if (topic === "reverts" || subscription.sent++ < subscription.perSecond) this.send(event());
    else {
      if (subscription.held) subscription.skipped++;
      subscription.held = event;
    }
    if (Number.isFinite(subscription.perSecond)) this.window ??= after(WINDOW_MS, this.endWindow);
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
      if (count > 0) this.send(jsonOnWire({ origin: "chain", action: "skipped", payload: { topic, count } }));
      if (held) this.send(held());
    }
  }
}
