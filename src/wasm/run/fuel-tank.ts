import { ContractFailure } from "../../protocol/contract/failure.js";
import { MAX_CALL_DEPTH, type Meter } from "../../protocol/contract/host.js";
import { FUEL_PER_STEP, inMebibytes, MAX_FUEL, MAX_WAITING_BYTES } from "../limits.js";

export type Timeout = "execution_timeout" | "function_timeout";

/** What a caller pays for the memory of a module that it read, which it could otherwise fill again and again. */
const BYTES_PER_STEP = 256;

/** The reading of each meter at which the outermost module that is running on it has no fuel left. */
const limits = new WeakMap<Meter, number>();
/** The memory of the modules on each meter that wait for a function which they called. */
const waitingBytes = new WeakMap<Meter, number>();

export function timeoutFailure(timeout: Timeout, message: string, hint: string): ContractFailure {
  const wireMessage = `${timeout === "function_timeout" ? "Function" : "Trigger"}'s execution timed-out`;
  return new ContractFailure(timeout, message, { wireMessage, hint });
}

/** Keeps a module's fuel global and the execution's meter in step, so that contracts that call others share a budget. */
export class FuelTank {
  private readonly limit: number;
  /** All the fuel that the module's own code has been given, less what the node took. */
  private granted = 0;

  constructor(
    private readonly fuel: { value: bigint },
    private readonly meter: Meter,
    private readonly timeout: Timeout,
    private readonly heldBytes: () => number,
  ) {
    this.limit = limits.get(meter) ?? Math.ceil(meter.steps) + MAX_FUEL / FUEL_PER_STEP;
  }

  /** Runs the module on what is left of the budget, and puts what it used on the meter. */
  drive(work: () => void): void {
    const { meter } = this;
    const isOutermost = !limits.has(meter);
    limits.set(meter, this.limit);
    this.fillFromMeter();
    try {
      if (++meter.depth > MAX_CALL_DEPTH) {
        throw new ContractFailure("execution_raise", `Contracts call each other over ${MAX_CALL_DEPTH} deep`);
      }
      if ((waitingBytes.get(meter) ?? 0) > MAX_WAITING_BYTES) {
        const limit = inMebibytes(MAX_WAITING_BYTES);
        throw new ContractFailure("execution_raise", `The modules that call this one hold over ${limit} together`);
      }
      work();
    } finally {
      meter.depth--;
      this.writeToMeter();
      if (isOutermost) limits.delete(meter);
      else meter.steps += Math.ceil(this.heldBytes() / BYTES_PER_STEP);
    }
  }

  get isEmpty(): boolean {
    return this.fuel.value < 0n;
  }

  get usedByModule(): number {
    return this.granted - Number(this.fuel.value);
  }

  exhausted(): ContractFailure {
    return timeoutFailure(
      this.timeout,
      `The contract used up its budget of ${MAX_FUEL / 1e6} million instructions`,
      "Look for a loop that does not end, or split the work over several calls.",
    );
  }

  spend(amount: number): void {
    this.fuel.value -= BigInt(amount);
    this.granted -= amount;
    if (this.isEmpty) throw this.exhausted();
  }

  /** Runs work that draws on the meter itself. */
  lend<T>(work: () => T): T {
    const waiting = waitingBytes.get(this.meter) ?? 0;
    waitingBytes.set(this.meter, waiting + this.heldBytes());
    this.writeToMeter();
    try {
      return work();
    } finally {
      waitingBytes.set(this.meter, waiting);
      this.fillFromMeter();
    }
  }

  private writeToMeter(): void {
    this.meter.steps = this.limit - Math.floor(Number(this.fuel.value) / FUEL_PER_STEP);
  }

  private fillFromMeter(): void {
    const left = Math.floor((this.limit - this.meter.steps) * FUEL_PER_STEP);
    this.granted += left - Number(this.fuel.value);
    this.fuel.value = BigInt(left);
  }
}
