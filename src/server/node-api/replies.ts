import type { ServerResponse } from "node:http";
import type { Address } from "../../protocol/address.js";

/**
 * The HTTP replies that senders of transactions still wait for. News of a transaction must not overtake its reply:
 * see socket/outbox.ts.
 */
export class Replies {
  private readonly unsent = new Map<Address, Promise<void>>();

  expect(address: Address, response: ServerResponse): void {
    if (response.closed) return;
    const earlier = this.unsent.get(address);
    const sent = new Promise<void>((resolve) => {
      response.setMaxListeners(0).once("close", () => resolve(earlier));
    }).then(() => {
      if (this.unsent.get(address) === sent) this.unsent.delete(address);
    });
    this.unsent.set(address, sent);
  }

  /** Resolves when every reply about this address so far is with the operating system, or its client has gone. */
  sent(address: Address): Promise<void> | undefined {
    return this.unsent.get(address);
  }
}
