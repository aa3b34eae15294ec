import type { Facts } from "../../chain/store/facts.js";
import type { Store } from "../../chain/store/store.js";
import type { Address } from "../../protocol/address.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { formatTime } from "../../support/time.js";

const warning = (message: string): Diagnostic => ({
  severity: "warning",
  code: "contract-stalls",
  message,
  hint: "Check in the action or its condition what could get its transaction refused (funds, the fee of a trigger, the inherit condition, the type's rules), and generate nothing or throw instead.",
});

/** The real node waits without end for a transaction that a contract generated, if that transaction is refused. */
export class Stalls {
  /** Unix seconds, by genesis address. */
  private readonly since: Facts<number>;

  constructor(store: Store) {
    this.since = store.facts("stalled");
  }

  /** Returns the warning for the refused transaction. */
  begin(contract: Address, time: number): Diagnostic {
    if (this.since.get(contract) === undefined) this.since.set(contract, time);
    return warning(
      "On the real node, a contract whose generated transaction is refused answers no more calls or triggers",
    );
  }

  /** For a later run of the contract. */
  warningFor(contract: Address): Diagnostic | undefined {
    const time = this.since.get(contract);
    if (time === undefined) return undefined;
    return warning(
      `On the real node this would get no answer: the contract stalled at ${formatTime(time)}, when a transaction that it generated was refused`,
    );
  }

  end(contract: Address): void {
    this.since.delete(contract);
  }
}
