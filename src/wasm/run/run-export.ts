import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution, RunKind } from "../../protocol/contract/host.js";
import { JsonError, parseJson, tryParseJson } from "../../protocol/value/parse-json.js";
import { printJson } from "../../protocol/value/print-json.js";
import { bytesToText, isValidUtf8 } from "../../protocol/value/text.js";
import type { Value } from "../../protocol/value/value.js";
import { startStalls } from "../broken-features.js";
import { IMPORT_COST } from "../bytecode/meter-function.js";
import { METER_EXPORTS } from "../bytecode/meter-module.js";
import { answerRequest } from "../host/answer-request.js";
import { IMPORT_MODULE, type LoadedModule } from "../load-module.js";
import { Crash, REAL_NODE, unportable } from "../warn.js";
import { type WasmImports, webAssembly } from "../web-assembly.js";
import { Exchange } from "./exchange.js";
import { explainError, explainTrap, isTrap } from "./explain-stop.js";
import { FuelTank, type Timeout } from "./fuel-tank.js";
import { type ModuleInput, printInput } from "./module-input.js";
import { REAL_LIMIT_MS, RealTime } from "./real-time.js";

/** Fuel for the work that the node does on a module's behalf. */
const COST = { log: 20_000, byte: 5 } as const;

const LOG_CRASHES = unportable(
  "log",
  `${REAL_NODE} crashes on a log that is not UTF-8`,
  "Log such bytes as hexadecimal.",
);

export interface Invocation {
  readonly name: string;
  readonly role: "action" | "function" | "hook";
  readonly input: ModuleInput;
  /** Hears how many instructions ran, also after a failure. */
  readonly ended?: (instructions: number) => void;
}

/**
 * Runs one exported function in a new instance, and returns its output, or undefined if it set none. Throws
 * `ContractFailure`; any other error that the host throws passes through as it is.
 */
export function runExport(module: LoadedModule, invocation: Invocation, execution: Execution): Value | undefined {
  let run: ExportRun | undefined;
  try {
    run = new ExportRun(module, invocation, execution);
    const output = run.finish();
    run.report();
    return output;
  } catch (error) {
    if (!(error instanceof ContractFailure)) throw error;
    run?.report(error);
    const outermost = { name: titleOf(invocation), contract: execution.genesis };
    throw new (error instanceof Crash ? Crash : ContractFailure)(error.kind, error.message, {
      ...error.details,
      frames: [...(error.details.frames ?? []), outermost],
    });
  }
}

function titleOf({ role, name }: Invocation): string {
  return `${role} ${name}`;
}

function kindOf({ role, name }: Invocation): RunKind {
  if (role !== "hook") return role;
  return name === "onInherit" ? "condition" : "action";
}

class ExportRun {
  private readonly exchange: Exchange;
  private readonly inputSize: bigint;
  private readonly exports: Record<string, unknown>;
  private readonly tank: FuelTank;
  private readonly timeout: Timeout;
  private readonly time = new RealTime();
  private readonly stepsBefore: number;
  private readonly realMicrosecondsBefore: number;
  private isStarting = true;
  private instructions = 0;
  private output: string | undefined;
  private error: string | undefined;

  constructor(
    private readonly module: LoadedModule,
    private readonly invocation: Invocation,
    private readonly execution: Execution,
  ) {
    const { linkFault } = module;
    if (linkFault) throw new Crash("execution_raise", linkFault.message, { hint: linkFault.hint });
    const { meter } = execution;
    this.stepsBefore = meter.steps;
    this.realMicrosecondsBefore = meter.realMicroseconds ?? 0;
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
    const memory = this.exports[METER_EXPORTS.memory] as { buffer: ArrayBuffer } | undefined;
    this.timeout = invocation.role === "function" ? "function_timeout" : "execution_timeout";
    this.tank = new FuelTank(fuel, meter, this.timeout, () => (memory?.buffer.byteLength ?? 0) + this.exchange.size);
  }

  finish(): Value | undefined {
    const { invocation, execution, tank, time } = this;
    try {
      tank.drive(() => {
        tank.spend(this.module.instanceFuel + Number(this.inputSize) * COST.byte);
        this.call(METER_EXPORTS.start);
        this.isStarting = false;
        this.call(invocation.name);
      });
    } catch (error) {
      throw isTrap(error) ? this.explain(error) : error;
    } finally {
      this.instructions = Math.max(0, tank.usedByModule - time.importCount * (IMPORT_COST - 1));
      time.addInstructions(this.instructions);
      time.add((execution.meter.realMicroseconds ?? 0) - this.realMicrosecondsBefore);
    }
    const timedOut = execution.meter.strict && time.failure(titleOf(invocation), this.timeout);
    if (timedOut) throw timedOut;
    if (this.error !== undefined) {
      execution.observer.warn({
        severity: "warning",
        code: "wasm-error-ignored",
        message: `${invocation.name} called set_error and then returned, which counts as success`,
        hint: "Trap after set_error to fail.",
      });
    }
    return this.parseOutput();
  }

  /** Tells the observer, and a calling contract, what the run cost. */
  report(failure?: ContractFailure): void {
    const { invocation, time } = this;
    const { meter, observer, genesis } = this.execution;
    meter.realMicroseconds = this.realMicrosecondsBefore + time.milliseconds * 1000;
    const warning = failure?.kind === this.timeout ? undefined : time.warning(titleOf(invocation));
    if (warning) observer.warn(warning);
    observer.ran?.({
      contract: genesis,
      kind: kindOf(invocation),
      name: invocation.name,
      steps: Math.ceil(meter.steps - this.stepsBefore),
      estimatedMs: time.milliseconds,
      limitMs: REAL_LIMIT_MS,
      failed: failure !== undefined,
    });
    invocation.ended?.(this.instructions);
  }

  private call(name: string): void {
    (this.exports[name] as (() => void) | undefined)?.();
  }

  private explain(trap: Error): ContractFailure {
    if (this.tank.isEmpty) return this.tank.exhausted();
    const { value: overrun } = this.exports[METER_EXPORTS.overrun] as { value: number };
    if (this.error === undefined || overrun) return explainTrap(trap, overrun);
    return explainError(this.error, trap, this.invocation.role !== "action");
  }

  private parseOutput(): Value | undefined {
    try {
      return this.output === undefined ? undefined : parseJson(this.output);
    } catch (error) {
      if (!(error instanceof JsonError)) throw error;
      throw new Crash("execution_raise", `The output of ${this.invocation.name} is unreadable. ${error.message}`);
    }
  }

  private read(caller: string, offset: bigint, length: bigint): string {
    const bytes = this.exchange.read(caller, Number(offset), Number(length));
    this.tank.spend(100 + bytes.length * COST.byte);
    return bytesToText(bytes);
  }

  /** Notes a call to an import. One that needs an answer from the buffer waits for the stores before it. */
  private enter(name: string, waits: boolean): void {
    if (this.isStarting && this.time.importCount === 0) this.execution.observer.warn(startStalls(name));
    if (waits) this.time.waitForStores();
    this.time.call();
  }

  private imports(): WasmImports {
    const { exchange, execution, time } = this;
    return {
      [IMPORT_MODULE]: {
        input_size: () => {
          this.enter("input_size", true);
          return this.inputSize;
        },
        alloc: (size: bigint) => {
          this.enter("alloc", true);
          const offset = exchange.allocate(Number(size));
          this.tank.spend(100 + Math.ceil(Number(size) / 16));
          return BigInt(offset);
        },
        load_u8: (offset: bigint) => {
          this.enter("load_u8", true);
          return exchange.load(Number(offset));
        },
        store_u8: (offset: bigint, byte: number) => {
          this.enter("store_u8", false);
          exchange.store(Number(offset), byte);
          time.store(Number(offset), 1);
        },
        set_output: (offset: bigint, length: bigint) => {
          this.enter("set_output", false);
          this.output = this.read("set_output", offset, length);
        },
        set_error: (offset: bigint, length: bigint) => {
          this.enter("set_error", false);
          this.error = this.read("set_error", offset, length);
        },
        log: (offset: bigint, length: bigint) => {
          this.enter("log", true);
          const text = this.read("log", offset, length);
          this.tank.spend(COST.log);
          if (!isValidUtf8(text)) execution.observer.warn(LOG_CRASHES);
          const value = tryParseJson(text);
          execution.observer.log(value === undefined ? text : value);
        },
        jsonrpc: (offset: bigint, length: bigint) => {
          this.enter("jsonrpc", true);
          const request = this.read("jsonrpc", offset, length);
          const response = Buffer.from(printJson(answerRequest(request, { execution, tank: this.tank })));
          this.tank.spend(response.length * COST.byte);
          const start = exchange.append(response);
          time.store(start, response.length);
          return (BigInt(start) << 32n) | BigInt(response.length);
        },
      },
    };
  }
}
