import { ContractFailure } from "../protocol/contract/failure.js";
import { MAX_CALL_DEPTH, type Meter } from "../protocol/contract/host.js";
import { FUEL_PER_STEP, MAX_FUEL } from "./limits.js";

/** The reading of each meter at which the outermost module that is running on it has no fuel left. */
const limits = new WeakMap<Meter, number>();

/** Keeps a module's fuel global and the execution's meter in step, so that contracts that call others share a budget. */
export class FuelTank {
  private readonly limit: number;

  constructor(
    private readonly fuel: { value: bigint },
    private readonly meter: Meter,
    private readonly timeout: "execution_timeout" | "function_timeout",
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
      work();
    } finally {
      meter.depth--;
      this.writeToMeter();
      if (isOutermost) limits.delete(meter);
    }
  }

  get isEmpty(): boolean {
    return this.fuel.value < 0n;
  }

  exhausted(): ContractFailure {
    return new ContractFailure(
      this.timeout,
      `The contract used up its budget of ${MAX_FUEL / 1e6} million instructions`,
      {
        wireMessage: `${this.timeout === "function_timeout" ? "Function" : "Trigger"}'s execution timed-out`,
        hint: "Look for a loop that does not end, or split the work over several calls.",
      },
    );
  }

  spend(amount: number): void {
    this.fuel.value -= BigInt(amount);
    if (this.isEmpty) throw this.exhausted();
  }

  /** Runs work that draws on the meter itself. */
  lend<T>(work: () => T): T {
    this.writeToMeter();
    try {
      return work();
    } finally {
      this.fillFromMeter();
    }
  }

  private writeToMeter(): void {
    this.meter.steps = this.limit - Math.floor(Number(this.fuel.value) / FUEL_PER_STEP);
  }

  private fillFromMeter(): void {
    this.fuel.value = BigInt(Math.floor((this.limit - this.meter.steps) * FUEL_PER_STEP));
  }
}
