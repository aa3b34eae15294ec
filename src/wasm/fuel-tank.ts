import { ContractFailure } from "../protocol/contract/failure.js";
import type { Meter } from "../protocol/contract/host.js";
import { FUEL_PER_STEP, MAX_FUEL } from "./limits.js";

/** Keeps a module's fuel global and the execution's meter in step, so that contracts that call others share a budget. */
export class FuelTank {
  constructor(
    private readonly fuel: { value: bigint },
    private readonly meter: Meter,
    private readonly timeout: "execution_timeout" | "function_timeout",
  ) {
    this.fillFromMeter();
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

  writeToMeter(): void {
    this.meter.steps = Math.ceil((MAX_FUEL - Number(this.fuel.value)) / FUEL_PER_STEP);
  }

  private fillFromMeter(): void {
    this.fuel.value = BigInt(MAX_FUEL - Math.ceil(this.meter.steps * FUEL_PER_STEP));
  }
}
