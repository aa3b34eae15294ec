import type { SourceLocation } from "../protocol/contract/diagnostic.js";
import { DevnodeError } from "../support/errors.js";
import type { Failure, Receipt } from "./api/outcomes.js";
import type { Explanation, Log, Thrown, Trace } from "./api/trace.js";

interface Details {
  readonly explanation: Explanation;
  readonly logs: Log[];
  readonly failures: Failure[];
  readonly trace?: Trace;
  readonly receipt?: Receipt;
  /** Called when the error is shown to somebody. */
  readonly onReport?: () => void;
}

/**
 * The chain refused a transaction, or a contract failed. The message has the cause, the source line and the trace.
 *
 * @example await bob.call(poll, "vote", ["maybe"]).catch((error) => error instanceof ChainError && error.thrown?.code);
 */
export class ChainError extends DevnodeError {
  readonly #details: Details;

  constructor(message: string, details: Details) {
    super(details.explanation.code, message);
    this.#details = details;
    const { onReport } = details;
    if (!onReport) return;
    // Test runners and Node.js read the stack to report an error. A test that expects the error does not.
    let { stack } = this;
    Object.defineProperty(this, "stack", {
      configurable: true,
      get() {
        onReport();
        return stack;
      },
      set(changed: string) {
        stack = changed;
      },
    });
  }

  get explanation(): Explanation {
    return this.#details.explanation;
  }

  /** What the contract's `throw` gave, if that is the cause. */
  get thrown(): Thrown | undefined {
    return this.explanation.thrown;
  }

  /** The failing source line. */
  get location(): SourceLocation | undefined {
    return this.explanation.location;
  }

  get logs(): Log[] {
    return this.#details.logs;
  }

  /** Absent for code that cannot be deployed, and for a public function that is WebAssembly's or was not entered. */
  get trace(): Trace | undefined {
    return this.#details.trace;
  }

  /** What failed after the request itself had succeeded. `explanation` is that of the first. */
  get failures(): Failure[] {
    return this.#details.failures;
  }

  /** Present if the transaction itself was accepted, and stays on the chain. */
  get receipt(): Receipt | undefined {
    return this.#details.receipt;
  }

  /** Keeps test runners from printing as data all that the message says. */
  toJSON(): object {
    return { name: this.name, code: this.code, message: this.message, stack: this.stack };
  }
}
