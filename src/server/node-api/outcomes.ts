import { stopwatch } from "../../engine/workspace/clock.js";
import type { Events } from "../../engine/workspace/events.js";
import type { Address } from "../../protocol/address.js";
import { dropOnWire, refusalOnWire } from "../wire-errors.js";

/** About as long as the real network takes to validate, during which a subscription is still in time. */
export const LATE_SUBSCRIPTION_MS = 2000;

/** What became of a transaction, as a subscription tells it. */
export interface Outcome {
  readonly field: "transactionConfirmed" | "transactionError";
  readonly address: Address;
  describe(): object;
}

/** True if anyone heard it. */
type Announce = (outcome: Outcome) => boolean;

function failure(address: Address, onWire: () => ReturnType<typeof refusalOnWire>): Outcome {
  const describe = () => {
    const { context, ...error } = onWire();
    return { address, context, reason: error.message, error };
  };
  return { field: "transactionError", address, describe };
}

/**
 * Announces outcomes, and for a moment keeps those that nobody heard. The Dart client sends without waiting for its
 * subscriptions, which the real node is slow enough to allow.
 */
export class Outcomes {
  announce: Announce = () => false;
  /** The transactions that came through the node API, oldest first. */
  private readonly sent = new Map<Address, { since: number; unheard?: Outcome }>();
  private lastRead = 0;

  constructor(events: Events, closed: AbortSignal) {
    const stops = [
      events.on("transaction", ({ address }) => {
        const describe = () => ({ address, nbConfirmations: 1, maxConfirmations: 1 });
        this.tell({ field: "transactionConfirmed", address, describe });
      }),
      events.on("refusal", ({ transaction, refusal }) => {
        this.tell(failure(transaction.address, () => refusalOnWire(refusal)));
      }),
      events.on("dropped", ({ transaction, reason }) => {
        this.tell(failure(transaction.address, () => dropOnWire(reason)));
      }),
      events.on("revert", () => {
        for (const [address, { unheard }] of this.sent) {
          if (unheard?.field === "transactionConfirmed") this.sent.delete(address);
        }
      }),
    ];
    closed.addEventListener("abort", () => {
      for (const stop of stops) stop();
    });
  }

  /** A client sends this transaction. What an earlier one at its address came to is no longer news. */
  expect(address: Address): void {
    const since = stopwatch();
    this.sent.delete(address);
    for (const [earlier, sending] of this.sent) {
      if (since - sending.since < LATE_SUBSCRIPTION_MS) break;
      this.sent.delete(earlier);
    }
    this.sent.set(address, { since });
  }

  /** A client has read the chain, and so may know what became of all that was sent. */
  noteRead(): void {
    this.lastRead = stopwatch();
  }

  /** Whether this transaction was only just sent, and no client can know yet that it is stored. */
  isUnconfirmed(address: Address): boolean {
    const since = this.sent.get(address)?.since;
    return since !== undefined && since > this.lastRead && stopwatch() - since < LATE_SUBSCRIPTION_MS;
  }

  /** The outcome that a subscription has only just missed. */
  justMissed(address: Address): Outcome | undefined {
    const sending = this.sent.get(address);
    return sending && stopwatch() - sending.since < LATE_SUBSCRIPTION_MS ? sending.unheard : undefined;
  }

  /** Announces it again, unless it was heard or overtaken since. */
  repeat(outcome: Outcome): void {
    if (this.sent.get(outcome.address)?.unheard === outcome) this.tell(outcome);
  }

  private tell(outcome: Outcome): void {
    const { address } = outcome;
    const wasSent = this.sent.delete(address);
    if (!this.announce(outcome) && wasSent) this.sent.set(address, { since: stopwatch(), unheard: outcome });
  }
}
