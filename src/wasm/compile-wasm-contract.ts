import type { ActionResult, Cause, Contract, Successor, Trigger } from "../protocol/contract/contract.js";
import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import { ContractFailure, type FailureKind } from "../protocol/contract/failure.js";
import type { Execution } from "../protocol/contract/host.js";
import type { ContractInterface } from "../protocol/contract/interface.js";
import type { Transaction, WasmCode } from "../protocol/transaction.js";
import { isList, type List, type Value, ValueMap } from "../protocol/value.js";
import { didYouMean } from "../support/suggest.js";
import { type Callee, checkArguments, nameArguments } from "./call-arguments.js";
import { describeManifest } from "./describe-manifest.js";
import { type LoadedModule, loadModule } from "./load-module.js";
import { type Manifest, type ManifestAction, readManifest } from "./manifest.js";
import { lintManifest } from "./manifest-warnings.js";
import { looksLikeActionResult, readActionResult, readHookState } from "./module-output.js";
import { runExport } from "./run-export.js";
import { UPGRADE_ACTION, UPGRADE_INPUT, upgrade } from "./upgrade.js";
import { warnUnportable } from "./warn.js";

/**
 * Checks a transaction's bytecode and manifest and makes them runnable. Throws `InvalidContract`.
 *
 * @example compileWasmContract(packWasm(bytecode, manifest)).callFunction("total", ValueMap.EMPTY, execution);
 */
export function compileWasmContract(code: WasmCode): Contract {
  const manifest = readManifest(code.manifest);
  return new WasmContract(code, manifest, loadModule(code.bytecode, manifest));
}

class WasmContract implements Contract {
  readonly kind = "wasm";
  readonly readsQueuedCalls = false;
  readonly triggers: readonly Trigger[];
  readonly hasOnlyEmptyActions: boolean;
  readonly warnings: readonly Diagnostic[];
  readonly declaredInterface: ContractInterface;

  constructor(
    private readonly code: WasmCode,
    private readonly manifest: Manifest,
    private readonly module: LoadedModule,
  ) {
    const { reachable, warnings } = lintManifest(manifest);
    this.triggers = reachable.map(({ trigger }) => trigger);
    this.hasOnlyEmptyActions = manifest.actions.length === 0;
    this.warnings = warnings;
    this.declaredInterface = describeManifest({ ...manifest, actions: reachable });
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
    const { state, balance, contract } = execution;
    const input = {
      state,
      balance,
      contract,
      ...("transaction" in cause && { transaction: cause.transaction }),
      ...(cause.kind === "transaction" && {
        arguments: checkArguments(actionCallee(action, cause.transaction), cause.recipient.args, execution),
      }),
    };
    const output = runExport(this.module, { name: action.name, role: "action", input }, execution);
    return readActionResult(action.name, output, this.code, execution);
  }

  callFunction(name: string, args: List | ValueMap, execution: Execution): Value {
    const { functions, actions } = this.manifest;
    const declared = functions.find((candidate) => candidate.name === name);
    if (!declared) {
      const advice = actions.some((action) => action.name === name)
        ? " It is an action, which a transaction calls."
        : didYouMean(
            name,
            functions.map((candidate) => candidate.name),
          );
      throw new ContractFailure("function_does_not_exist", `The contract has no public function "${name}".${advice}`, {
        wireMessage: `${name} is not exposed as public function`,
      });
    }
    const given = isList(args) && args.length === 0 ? ValueMap.EMPTY : args;
    const { state, balance, contract, meter } = execution;
    const callee: Callee = { ...declared, failure: "invalid_function_call", calledByContract: meter.depth > 0 };
    const input = { state, balance, contract, arguments: checkArguments(callee, given, execution) };
    const output = failingAs("invalid_function_call", () =>
      runExport(this.module, { name, role: "function", input }, execution),
    );
    if (looksLikeActionResult(output)) {
      const message = `archethic-node 1.6.27 cannot return the result of ${name}, which has a field "state" or "transaction"`;
      warnUnportable(execution, "result", message, "Rename the field.");
    }
    return output ?? null;
  }

  checkInherit(next: Successor, execution: Execution): void {
    if (!next.transaction.stamp || !this.module.exports.has("onInherit")) return;
    const input = { state: next.state, transaction: next.transaction, balance: execution.balance };
    failingAs("invalid_inherit_condition", () =>
      runExport(this.module, { name: "onInherit", role: "hook", input }, execution),
    );
  }

  /** For the first transaction of a chain, which is `execution.contract`. */
  initialState(execution: Execution): ValueMap {
    if (!this.module.exports.has("onInit")) return ValueMap.EMPTY;
    const input = { state: ValueMap.EMPTY, transaction: execution.contract };
    const output = runExport(this.module, { name: "onInit", role: "hook", input }, execution);
    if (looksLikeActionResult(output)) {
      const message = 'archethic-node 1.6.27 fails when what onInit returns has a field "state" or "transaction"';
      warnUnportable(execution, "result", message, "Return the state itself, without a field of either name.");
    }
    return readHookState(output, this.manifest)?.state ?? ValueMap.EMPTY;
  }

  private findAction(cause: Cause): ManifestAction {
    const action = this.manifest.actions.findLast(({ trigger }) => fires(trigger, cause));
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

function fires(trigger: Trigger, cause: Cause): boolean {
  switch (cause.kind) {
    case "transaction":
      return trigger.kind === "transaction" && trigger.action === cause.recipient.action;
    case "interval":
      return trigger.kind === "interval" && trigger.cron === cause.cron;
    case "datetime":
      return trigger.kind === "datetime" && trigger.at === cause.at;
    case "oracle":
      return trigger.kind === "oracle";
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
