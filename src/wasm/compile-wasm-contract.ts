import type { ActionResult, Cause, Contract, Successor, Trigger } from "../protocol/contract/contract.js";
import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import { ContractFailure, type FailureKind } from "../protocol/contract/failure.js";
import type { Execution } from "../protocol/contract/host.js";
import type { ContractInterface } from "../protocol/contract/interface.js";
import type { Transaction, WasmCode } from "../protocol/transaction/transaction.js";
import { type List, type Value, ValueMap } from "../protocol/value/value.js";
import { didYouMean } from "../support/suggest.js";
import { datetimeNeverFires, INHERIT_CRASHES } from "./broken-features.js";
import { type LoadedModule, loadModule } from "./load-module.js";
import { type Callee, checkArguments, nameArguments } from "./manifest/call-arguments.js";
import { describeManifest } from "./manifest/describe-manifest.js";
import {
  invalidManifest,
  type Manifest,
  type ManifestAction,
  type ManifestFunction,
  readManifest,
  schemaFault,
  triggerKey,
} from "./manifest/manifest.js";
import { lintManifest } from "./manifest/manifest-warnings.js";
import { refusal } from "./refusal.js";
import { countTimerRun } from "./run/idle-runs.js";
import { looksLikeActionResult, readActionResult, readHookState } from "./run/module-output.js";
import { runExport } from "./run/run-export.js";
import { UPGRADE_ACTION, UPGRADE_INPUT, upgrade } from "./run/upgrade.js";
import { Crash, REAL_NODE, unportable } from "./warn.js";

/**
 * Checks a transaction's bytecode and manifest and makes them runnable. Throws `InvalidContract`, under `strict` also
 * for a manifest that the real node refuses or does not survive.
 *
 * @example compileWasmContract(packWasm(bytecode, manifest)).callFunction("total", ValueMap.EMPTY, execution);
 */
export function compileWasmContract(code: WasmCode, strict = false): Contract {
  const manifest = readManifest(code.manifest);
  const fault = schemaFault(code.manifest);
  if (fault && strict) throw invalidManifest(fault);
  const contract = new WasmContract(code, manifest, loadModule(code.bytecode, manifest), fault);
  const { stopsActions } = contract;
  if (stopsActions && strict) throw refusal(stopsActions.code, stopsActions.message, { hint: stopsActions.hint });
  return contract;
}

const TIMER_CRASHES = unportable(
  "failure",
  `On ${REAL_NODE} this kind of failure in a timer or an oracle trigger crashes the process that runs the contract`,
  'Always output a state. To fail, call set_error with {"message": "…"} and trap.',
);

class WasmContract implements Contract {
  readonly kind = "wasm";
  readonly readsQueuedCalls = false;
  readonly triggers: readonly Trigger[];
  readonly hasOnlyEmptyActions: boolean;
  readonly warnings: readonly Diagnostic[];
  readonly declaredInterface: ContractInterface;
  readonly initialState?: (execution: Execution) => ValueMap;
  private readonly actions: ReadonlyMap<string, ManifestAction>;
  private readonly functions: ReadonlyMap<string, ManifestFunction>;
  /** Says why the real node runs none of the actions. */
  readonly stopsActions: Diagnostic | undefined;

  constructor(
    private readonly code: WasmCode,
    private readonly manifest: Manifest,
    private readonly module: LoadedModule,
    schemaFault: string | undefined,
  ) {
    this.actions = new Map(manifest.actions.map((action) => [triggerKey(action.trigger), action]));
    this.functions = new Map(manifest.functions.map((each) => [each.name, each]));
    const reachable = [...this.actions.values()];
    this.triggers = reachable.map(({ trigger }) => trigger);
    this.hasOnlyEmptyActions = reachable.length === 0;
    this.warnings = [
      ...(module.linkFault ? [module.linkFault] : []),
      ...(module.exports.has("onInherit") ? [INHERIT_CRASHES] : []),
      ...lintManifest(manifest, schemaFault),
    ];
    this.stopsActions = this.warnings.find(({ code }) => code === "malformed-cron");
    this.declaredInterface = describeManifest({ ...manifest, actions: reachable });
    if (module.exports.has("onInit")) this.initialState = (execution) => this.runOnInit(execution);
  }

  /** A module has no conditions: it refuses a call by failing in the action. */
  checkCondition(): void {}

  runAction(cause: Cause, execution: Execution): ActionResult {
    if (cause.kind === "transaction" && cause.recipient.action === UPGRADE_ACTION) {
      const callee = actionCallee({ name: UPGRADE_ACTION, input: UPGRADE_INPUT }, cause.transaction);
      const args = nameArguments(callee, cause.recipient.args, execution);
      return upgrade(this.manifest, cause.transaction, args, execution);
    }
    const action = this.findAction(cause);
    const { state, balance, contract, observer } = execution;
    const input = {
      state,
      balance,
      contract,
      ...("transaction" in cause && { transaction: cause.transaction }),
      ...(cause.kind === "transaction" && {
        arguments: checkArguments(actionCallee(action, cause.transaction), cause.recipient.args, execution),
      }),
    };
    const { name } = action;
    const isTimer = cause.kind !== "transaction";
    const ended = isTimer ? (instructions: number) => countTimerRun(execution, instructions) : undefined;
    if (this.stopsActions) observer.warn(this.stopsActions);
    if (cause.kind === "datetime") observer.warn(datetimeNeverFires(name));
    try {
      const output = runExport(this.module, { name, role: "action", input, ended }, execution);
      return readActionResult(name, output, this.code, execution);
    } catch (error) {
      if (isTimer && error instanceof Crash) observer.warn(TIMER_CRASHES);
      throw error;
    }
  }

  callFunction(name: string, args: List | ValueMap, execution: Execution): Value {
    const declared = this.functions.get(name);
    if (!declared) {
      const advice = this.manifest.actions.some((action) => action.name === name)
        ? " It is an action, which a transaction calls."
        : didYouMean(name, this.functions.keys());
      throw new ContractFailure("function_does_not_exist", `The contract has no public function "${name}".${advice}`, {
        wireMessage: `${name} is not exposed as public function`,
      });
    }
    const { state, balance, contract, meter, observer } = execution;
    const callee: Callee = { ...declared, failure: "invalid_function_call", calledByContract: meter.depth > 0 };
    const input = { state, balance, contract, arguments: checkArguments(callee, args, execution) };
    const output = failingAs("invalid_function_call", () =>
      runExport(this.module, { name, role: "function", input }, execution),
    );
    if (looksLikeActionResult(output)) {
      const message = `${REAL_NODE} cannot return the result of ${name}, which has a field "state" or "transaction"`;
      observer.warn(unportable("result", message, "Rename the field."));
    }
    return output ?? null;
  }

  checkInherit(next: Successor, execution: Execution): void {
    if (!next.transaction.stamp || !this.module.exports.has("onInherit")) return;
    execution.observer.warn(INHERIT_CRASHES);
    const input = { state: next.state, transaction: next.transaction, balance: execution.balance };
    failingAs("invalid_inherit_condition", () =>
      runExport(this.module, { name: "onInherit", role: "hook", input }, execution),
    );
  }

  /** For the first transaction of a chain, which is `execution.contract`. */
  private runOnInit(execution: Execution): ValueMap {
    const input = { state: ValueMap.EMPTY, transaction: execution.contract };
    let output: Value | undefined;
    try {
      output = runExport(this.module, { name: "onInit", role: "hook", input }, execution);
    } catch (error) {
      if (!(error instanceof ContractFailure)) throw error;
      const wireMessage = `onInit call failed ${error.wireMessage}`;
      throw new ContractFailure(error.kind, error.message, { ...error.details, wireMessage });
    }
    if (looksLikeActionResult(output)) {
      const message = `${REAL_NODE} fails when what onInit returns has a field "state" or "transaction"`;
      execution.observer.warn(
        unportable("result", message, "Return the state itself, without a field of either name."),
      );
    }
    return readHookState(output, this.manifest)?.state ?? ValueMap.EMPTY;
  }

  private findAction(cause: Cause): ManifestAction {
    const action = this.actions.get(triggerKey(cause));
    if (action) return action;
    const names = this.declaredInterface.actions.map(({ name }) => String(name));
    const offer = names.length > 0 ? ` Its actions are ${names.join(", ")}.` : "";
    let message = `The contract has no such ${cause.kind} trigger`;
    if (cause.kind === "transaction") {
      const called = cause.recipient.action;
      message =
        called === null
          ? `A call to a WebAssembly contract must name an action.${offer}`
          : `The contract has no action "${called}".${didYouMean(called, names) || offer}`;
    }
    throw new ContractFailure("trigger_not_exists", message, { wireMessage: "Trigger not found in the contract" });
  }
}

function actionCallee({ name, input }: Pick<Callee, "name" | "input">, { data }: Transaction): Callee {
  return { name, input, failure: "execution_raise", calledByContract: data.code !== "" || data.contract !== null };
}

/** The real node gives one name to every failure of a function, and another to those of onInherit. */
function failingAs<T>(kind: FailureKind, run: () => T): T {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof ContractFailure) || error.kind === "function_timeout") throw error;
    throw new ContractFailure(kind, error.message, error.details);
  }
}
