import { ContractFailure } from "../protocol/contract/failure.js";
import type { Execution } from "../protocol/contract/host.js";
import { JsonError, parseJson, tryParseJson } from "../protocol/parse-json.js";
import { printJson } from "../protocol/print-json.js";
import { bytesToText } from "../protocol/text.js";
import type { Value } from "../protocol/value.js";
import { METER_EXPORTS } from "./bytecode/meter-module.js";
import { Exchange } from "./exchange.js";
import { explainError, explainTrap, isTrap } from "./explain-stop.js";
import { FuelTank } from "./fuel-tank.js";
import { answerRequest } from "./host/answer-request.js";
import { IMPORT_MODULE, type LoadedModule } from "./load-module.js";
import { type ModuleInput, printInput } from "./module-input.js";
import { type WasmImports, webAssembly } from "./web-assembly.js";

/** Fuel for the work that the node does on a module's behalf. */
const COST = { instance: 100_000, log: 20_000, byte: 5 } as const;

export interface Invocation {
  readonly name: string;
  readonly role: "action" | "function" | "hook";
  readonly input: ModuleInput;
}

/**
 * Runs one exported function in a new instance, and returns its output, or undefined if it set none. Throws
 * `ContractFailure`; any other error that the host throws passes through as it is.
 */
export function runExport(module: LoadedModule, invocation: Invocation, execution: Execution): Value | undefined {
  const run = new ExportRun(module, invocation, execution);
  try {
    return run.finish();
  } catch (error) {
    if (!(error instanceof ContractFailure)) throw error;
    const outermost = { name: `${invocation.role} ${invocation.name}`, contract: execution.genesis };
    throw new ContractFailure(error.kind, error.message, {
      ...error.details,
      frames: [...(error.details.frames ?? []), outermost],
    });
  }
}

class ExportRun {
  private readonly exchange: Exchange;
  private readonly inputSize: bigint;
  private readonly exports: Record<string, unknown>;
  private readonly tank: FuelTank;
  private output: string | undefined;
  private error: string | undefined;

  constructor(
    module: LoadedModule,
    private readonly invocation: Invocation,
    private readonly execution: Execution,
  ) {
    const input = Buffer.from(printInput(invocation.input, execution));
    this.inputSize = BigInt(input.length);
    this.exchange = new Exchange(input);
    try {
      this.exports = new webAssembly.Instance(module.metered, this.imports()).exports;
    } catch (error) {
      // A segment that lies outside its memory traps here, and a memory that cannot be had is a RangeError.
      if (!isTrap(error) && !(error instanceof RangeError)) throw error;
      throw new ContractFailure("execution_raise", `The module cannot start: ${error.message}`);
    }
    const fuel = this.exports[METER_EXPORTS.fuel] as { value: bigint };
    const timeout = invocation.role === "function" ? "function_timeout" : "execution_timeout";
    this.tank = new FuelTank(fuel, execution.meter, timeout);
  }

  finish(): Value | undefined {
    try {
      this.tank.drive(() => {
        this.tank.spend(COST.instance + Number(this.inputSize) * COST.byte);
        this.call(METER_EXPORTS.start);
        this.call(this.invocation.name);
      });
    } catch (error) {
      throw isTrap(error) ? this.explain(error) : error;
    }
    if (this.error !== undefined) {
      this.execution.observer.warn({
        severity: "warning",
        code: "wasm-error-ignored",
        message: `${this.invocation.name} called set_error and then returned, which counts as success`,
        hint: "Trap after set_error to fail.",
      });
    }
    return this.parseOutput();
  }

  private call(name: string): void {
    (this.exports[name] as (() => void) | undefined)?.();
  }

  private explain(trap: Error): ContractFailure {
    if (this.tank.isEmpty) return this.tank.exhausted();
    const { value: overrun } = this.exports[METER_EXPORTS.overrun] as { value: number };
    return this.error === undefined || overrun ? explainTrap(trap, overrun) : explainError(this.error, trap);
  }

  private parseOutput(): Value | undefined {
    try {
      return this.output === undefined ? undefined : parseJson(this.output);
    } catch (error) {
      if (!(error instanceof JsonError)) throw error;
      throw new ContractFailure(
        "execution_raise",
        `The output of ${this.invocation.name} is unreadable. ${error.message}`,
      );
    }
  }

  private read(caller: string, offset: bigint, length: bigint): string {
    const bytes = this.exchange.read(caller, Number(offset), Number(length));
    this.tank.spend(100 + bytes.length * COST.byte);
    return bytesToText(bytes);
  }

  private imports(): WasmImports {
    const { exchange, execution } = this;
    return {
      [IMPORT_MODULE]: {
        input_size: () => this.inputSize,
        alloc: (size: bigint) => {
          const offset = exchange.allocate(Number(size));
          this.tank.spend(100 + Math.ceil(Number(size) / 16));
          return BigInt(offset);
        },
        load_u8: (offset: bigint) => exchange.load(Number(offset)),
        store_u8: (offset: bigint, byte: number) => exchange.store(Number(offset), byte),
        set_output: (offset: bigint, length: bigint) => {
          this.output = this.read("set_output", offset, length);
        },
        set_error: (offset: bigint, length: bigint) => {
          this.error = this.read("set_error", offset, length);
        },
        log: (offset: bigint, length: bigint) => {
          const text = this.read("log", offset, length);
          this.tank.spend(COST.log);
          const value = tryParseJson(text);
          execution.observer.log(value === undefined ? text : value);
        },
        jsonrpc: (offset: bigint, length: bigint) => {
          const request = this.read("jsonrpc", offset, length);
          const response = Buffer.from(printJson(answerRequest(request, { execution, tank: this.tank })));
          this.tank.spend(response.length * COST.byte);
          return (BigInt(exchange.append(response)) << 32n) | BigInt(response.length);
        },
      },
    };
  }
}
