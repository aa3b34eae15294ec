import type {
  ActionResult,
  Cause,
  Contract,
  CoverageCounts,
  OriginFamily,
  Successor,
  Trigger,
} from "../../protocol/contract/contract.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import type { Balance, Transaction } from "../../protocol/transaction/transaction.js";
import { isList, type List, type Value, type ValueMap } from "../../protocol/value/value.js";
import { didYouMean } from "../../support/suggest.js";
import { flatten } from "../check/expression.js";
import {
  bodiesOf,
  type ConditionDeclaration,
  declarationsOf,
  originFamilyRule,
  type Program,
  triggerKey,
} from "../check/program.js";
import { transactionConstants, warnIfMovementsDiffer } from "../library/constants.js";
import { Tuple } from "../library/foreign-values.js";
import type { Source } from "../syntax/source.js";
import { copyingTime, stateTime } from "../timing/value-times.js";
import { type CompiledProgram, compileProgram } from "./compile-program.js";
import type { Globals } from "./evaluation.js";
import { Executor } from "./executor.js";
import { checkOutgoing } from "./limits.js";

/** A version 1 contract. */
export class ScriptContract implements Contract {
  readonly kind = "script";
  readonly triggers: readonly Trigger[];
  readonly hasOnlyEmptyActions: boolean;
  readonly originFamily: OriginFamily | undefined;
  readonly readsQueuedCalls: boolean;
  readonly coverage?: () => CoverageCounts;
  private readonly executor: Executor<CompiledProgram>;

  constructor(
    private readonly program: Program,
    private readonly source: Source,
    readonly warnings: readonly Diagnostic[],
    countsCoverage: boolean,
  ) {
    const { actions } = program;
    this.triggers = Array.from(actions.values(), ({ trigger }) => trigger);
    this.hasOnlyEmptyActions = [...actions.values()].every(({ body }) => flatten(body.root).length === 1);
    this.originFamily = originFamilyRule(program) && "unknown";
    this.readsQueuedCalls = declarationsOf(program)
      .flatMap(bodiesOf)
      .some(({ root }) => flatten(root).some((each) => each.kind === "library" && each.name === "Contract.get_calls"));
    this.executor = new Executor(source, (probes) => compileProgram(program, source, probes), countsCoverage);
    this.coverage = this.executor.coverage;
  }

  checkCondition(cause: Extract<Cause, { kind: "transaction" | "oracle" }>, execution: Execution): void {
    const key = keyOf(cause);
    const condition = this.program.conditions.get(key);
    if (!condition) throw this.noSuchAction("missing_condition", "Missing condition", key);
    const globals = globalsOf(cause, condition.parameters, execution).set(
      "contract",
      lazily(execution.contract, execution.balance),
    );
    this.guard(condition, execution, globals);
  }

  checkInherit(next: Successor, execution: Execution): void {
    const condition = this.program.conditions.get("inherit");
    if (!condition) return;
    warnIfMovementsDiffer(execution, next.transaction);
    const previous = lazily(execution.contract, execution.balance);
    const globals: Globals = new Map();
    if (next.transaction.stamp) globals.set("previous", previous).set("next", lazily(next.transaction, next.balance));
    else globals.set("contract", previous).set("transaction", lazily(next.transaction));
    this.guard(condition, execution, globals);
  }

  runAction(cause: Cause, execution: Execution): ActionResult {
    const key = keyOf(cause);
    const action = this.program.actions.get(key);
    if (!action) throw this.noSuchAction("trigger_not_exists", "Trigger not found in the contract", key);
    const { contract, balance, host } = execution;
    const globals = globalsOf(cause, action.parameters, execution).set("contract", () =>
      transactionConstants(contract, { version: 1, balance, withoutOwnershipFor: host.storageNoncePublicKey }),
    );
    return this.executor.perform({ execution, kind: "action", entry: action, globals }, (run, code) => {
      code(action)(run, []);
      run.at = action.span;
      checkWritten(run.state, execution.state);
      for (const { args } of run.next.data.recipients) checkOutgoing(args, "The arguments of a recipient's call");
      run.spend(stateTime(execution.state, run.state));
      return { next: run.wroteNext ? run.next : null, state: run.state };
    });
  }

  callFunction(name: string, args: List | ValueMap, execution: Execution): Value {
    if (!isList(args)) {
      throw new ContractFailure("invalid_function_call", `The arguments of ${name} must be a list, not a map`);
    }
    const key = `${name}/${args.length}`;
    const declared = this.program.functions.get(key);
    if (!declared) {
      const exported = [...this.program.functions].filter(([, { isExported }]) => isExported).map(([other]) => other);
      throw new ContractFailure(
        "function_does_not_exist",
        `The contract has no function ${key}.${offer(key, exported)}`,
        {
          wireMessage: "The function you are trying to call does not exist",
        },
      );
    }
    if (!declared.isExported) {
      throw new ContractFailure("function_is_private", `The function ${key} is private`, {
        wireMessage: "The function you are trying to call is private",
        hint: `Declare it with "export fun".`,
        frames: [{ name: declared.title, contract: execution.genesis, location: this.source.locate(declared.span) }],
      });
    }
    const globals: Globals = new Map([["contract", lazily(execution.contract, execution.balance)]]);
    return this.executor.perform({ execution, kind: "function", entry: declared, globals }, (run, code) => {
      const result = code(declared)(run, args);
      run.at = declared.span;
      checkOutgoing(result, `The result of ${key}`, execution.meter.depth === 1);
      run.spend(copyingTime(result));
      return result;
    });
  }

  private guard(entry: ConditionDeclaration, execution: Execution, globals: Globals): void {
    this.executor.perform({ execution, kind: "condition", entry, globals }, (run, code) => code(entry)(run, []));
  }

  private noSuchAction(kind: "missing_condition" | "trigger_not_exists", wireMessage: string, key: string) {
    const callable = this.triggers.filter((trigger) => trigger.kind === "transaction").map(triggerKey);
    const missing = key === "transaction" ? "action for calls that name none" : `action ${key}`;
    return new ContractFailure(kind, `The contract has no ${missing}.${offer(key, callable)}`, { wireMessage });
  }
}

/** A sentence that names the closest of the candidates, or all of them. */
function offer(key: string, candidates: readonly string[]): string {
  return didYouMean(key, candidates) || (candidates.length > 0 ? ` It has ${candidates.join(", ")}.` : "");
}

function lazily(transaction: Transaction, balance?: Balance): () => Value {
  return () => transactionConstants(transaction, { version: 1, balance });
}

/** Arguments given as a map arrive as its entries. */
function argumentsOf(cause: Cause): List {
  const args = cause.kind === "transaction" ? (cause.recipient.args ?? []) : [];
  return isList(args) ? args : args.entries().map((entry) => new Tuple(entry));
}

function keyOf(cause: Cause): string {
  if (cause.kind !== "transaction") return triggerKey(cause);
  return triggerKey({ kind: "transaction", action: cause.recipient.action, arity: argumentsOf(cause).length });
}

function globalsOf(cause: Cause, parameters: readonly string[], execution: Execution): Globals {
  if ("transaction" in cause) warnIfMovementsDiffer(execution, cause.transaction);
  const args = argumentsOf(cause);
  const globals: Globals = new Map(parameters.map((name, position) => [name, args[position] ?? null]));
  return globals.set("transaction", "transaction" in cause ? lazily(cause.transaction) : null);
}

function checkWritten(state: ValueMap, before: ValueMap): void {
  if (state === before) return;
  checkOutgoing(
    state.values.filter((value, position) => value !== before.get(state.keys[position] as Value)),
    "The state",
  );
}
