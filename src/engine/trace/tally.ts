import type { Address } from "../../protocol/address.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { RunEntry, Trace } from "./entry.js";
import { type FailedEntry, failuresIn, isRetry } from "./read-trace.js";

const KEPT = 20;
const KEPT_WARNINGS = 100;

/** What triggers did over a jump or an oracle update. Only the first of each kind are kept. */
export class Tally {
  /** Runs that succeeded, with the transaction that they generated, if any. */
  fired = 0;
  /** Runs that failed and transactions that were refused, those further down a cascade included. */
  failed = 0;
  /** Of those, the earlier calls that were tried again. They are kept apart, so that they hide no fresh failure. */
  retried = 0;
  readonly firings: { readonly run: RunEntry; readonly trace: Trace }[] = [];
  readonly failures: { readonly entry: FailedEntry; readonly trace: Trace }[] = [];
  /** The first of each kind and place, however late it comes. */
  readonly warnings: (Diagnostic & { readonly contract: Address })[] = [];
  readonly #warned = new Set<string>();

  #addWarning(warning: Diagnostic, contract: Address): void {
    const key = `${contract} ${warning.code} ${warning.location?.line} ${warning.location?.file}`;
    if (this.#warned.has(key) || this.#warned.size >= KEPT_WARNINGS) return;
    this.#warned.add(key);
    this.warnings.push({ ...warning, contract });
  }

  add(trace: Trace): void {
    for (const { warnings = [], chain } of trace) for (const warning of warnings) this.#addWarning(warning, chain);
    const [run] = trace;
    const failures = failuresIn(trace);
    for (const entry of failures) {
      this.failed++;
      const ofItsSort = isRetry(entry, trace) ? ++this.retried : this.failed - this.retried;
      if (ofItsSort <= KEPT) this.failures.push({ entry, trace });
    }
    if (run?.kind !== "run" || run.status !== "succeeded") return;
    if (failures.some(({ kind, parent }) => kind === "transaction" && parent === run.id)) return;
    this.fired++;
    if (this.firings.length < KEPT) this.firings.push({ run, trace });
  }
}
