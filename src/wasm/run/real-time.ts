import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { ContractFailure } from "../../protocol/contract/failure.js";
import { TIMEOUT_FAILURE_SHARE, TIMEOUT_WARNING_SHARE } from "../../protocol/contract/host.js";
import { type Timeout, timeoutFailure } from "./fuel-tank.js";

/** How long the real node waits for an export of any kind. */
export const REAL_LIMIT_MS = 5000;

/** On the real node. docs/wasm.md says how they were measured. */
const MICROSECONDS = { import: 17, store: 1, storePerByteBefore: 0.00115, instruction: 0.001 } as const;

const HINT =
  "Keep the state and the output small: each run reads and writes all of the state, one byte at a time. Split the data over several contracts.";

const inSeconds = (milliseconds: number) => `${Number((milliseconds / 1000).toPrecision(2))} s`;

/**
 * The time that a run would take on the real node. Each import is a round trip between two threads there. A third
 * keeps the shared buffer and copies it for each byte stored; the module waits for that only when it needs an answer.
 */
export class RealTime {
  private elapsed = 0;
  private storesEnd = 0;
  private imports = 0;
  private storedBytes = 0;
  private storing = 0;

  /** An import that does not wait for the buffer. */
  call(): void {
    this.imports++;
    this.elapsed += MICROSECONDS.import;
  }

  waitForStores(): void {
    if (this.storesEnd > this.elapsed) this.elapsed = this.storesEnd;
  }

  store(offset: number, count: number): void {
    const time = count * (MICROSECONDS.store + (offset + count / 2) * MICROSECONDS.storePerByteBefore);
    this.storesEnd = Math.max(this.storesEnd, this.elapsed) + time;
    this.storedBytes += count;
    this.storing += time;
  }

  add(microseconds: number): void {
    this.elapsed += microseconds;
  }

  addInstructions(count: number): void {
    this.add(count * MICROSECONDS.instruction);
  }

  get importCount(): number {
    return this.imports;
  }

  /** The node waits first for the export and then for the stores that are left, each time up to its limit. */
  get milliseconds(): number {
    return Math.max(this.elapsed, this.storesEnd - this.elapsed) / 1000;
  }

  /** Present if the run came near the limit. */
  warning(title: string): Diagnostic | undefined {
    if (this.milliseconds < REAL_LIMIT_MS * TIMEOUT_WARNING_SHARE) return undefined;
    return { severity: "warning", code: "real-timeout", message: this.describe(title), hint: HINT };
  }

  /** Present if the run is sure to pass the limit. */
  failure(title: string, timeout: Timeout): ContractFailure | undefined {
    if (this.milliseconds < REAL_LIMIT_MS * TIMEOUT_FAILURE_SHARE) return undefined;
    return timeoutFailure(timeout, this.describe(title), HINT);
  }

  private describe(title: string): string {
    const calling = this.imports * MICROSECONDS.import;
    const cause =
      this.storing > calling
        ? `Storing ${this.storedBytes} bytes in the shared buffer takes ${inSeconds(this.storing / 1000)}`
        : `Its ${this.imports} calls to load_u8 and the other imports take ${inSeconds(calling / 1000)}`;
    return `${title} would take about ${inSeconds(this.milliseconds)} on the real node, which stops it after ${inSeconds(REAL_LIMIT_MS)}. ${cause}`;
  }
}
