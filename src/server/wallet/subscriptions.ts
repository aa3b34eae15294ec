import { NotFetched } from "../../chain/not-fetched.js";
import type { DevWallet } from "../../control/wallet/dev-wallet.js";
import { DevnodeError } from "../../support/errors.js";
import { soon, type Timer } from "../../support/timers.js";

export const MAX_SUBSCRIPTIONS = 1000;

interface Subscription {
  read(): object;
  /** Whether its client is known to have its id. */
  isLive: boolean;
  lastSent?: string;
}

/** What one connection watches. Each subscription gets its present value, then each value that differs. */
export class Subscriptions {
  private readonly all = new Map<string, Subscription>();
  private lastId = 0;
  private stops: (() => void)[] = [];
  private scheduled: Timer | undefined;

  constructor(
    private readonly wallet: DevWallet,
    private readonly notify: (subscriptionId: string, data: object) => void,
  ) {}

  add(read: () => object): { subscriptionId: string } {
    if (this.all.size >= MAX_SUBSCRIPTIONS) {
      const message = `This connection has ${MAX_SUBSCRIPTIONS} subscriptions already. Unsubscribe, or connect again.`;
      throw new DevnodeError("too_many_subscriptions", message);
    }
    if (this.all.size === 0) {
      const { events } = this.wallet.engine;
      this.stops = [
        this.wallet.onChange(() => this.refresh()),
        events.on("trace", () => this.refreshSoon()),
        events.on("revert", () => this.refreshSoon()),
      ];
    }
    const subscriptionId = String(++this.lastId);
    this.all.set(subscriptionId, { read, isLive: false });
    return { subscriptionId };
  }

  has(id: string): boolean {
    return this.all.has(id);
  }

  /** Starts notifying, once the client has read the reply that gave it the id. */
  start(id: string): void {
    const subscription = this.all.get(id);
    if (!subscription) return;
    subscription.isLive = true;
    this.update(id, subscription);
  }

  remove(id: string): void {
    this.all.delete(id);
    if (this.all.size === 0) this.close();
  }

  close(): void {
    this.all.clear();
    for (const stop of this.stops.splice(0)) stop();
    this.scheduled?.cancel();
    this.scheduled = undefined;
  }

  /** One reading serves a whole run of transactions. */
  private refreshSoon(): void {
    this.scheduled ??= soon(() => {
      this.scheduled = undefined;
      this.refresh();
    });
  }

  private refresh(): void {
    for (const [id, subscription] of this.all) if (subscription.isLive) this.update(id, subscription);
  }

  private update(id: string, subscription: Subscription): void {
    const { engine } = this.wallet;
    try {
      const data = subscription.read();
      const json = JSON.stringify(data);
      if (json === subscription.lastSent) return;
      subscription.lastSent = json;
      this.notify(id, data);
    } catch (error) {
      if (error instanceof NotFetched) {
        error.fetch().then(
          () => this.refreshSoon(),
          (failure: unknown) => engine.events.emit("error", failure),
        );
        return;
      }
      // A node that closed since the change has nothing more to tell.
      engine.settled().then(
        () => engine.events.emit("error", error),
        () => this.close(),
      );
    }
  }
}
