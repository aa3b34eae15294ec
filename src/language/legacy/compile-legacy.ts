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
import type { Execution, RunKind } from "../../protocol/contract/host.js";
import type { Balance, Transaction, TransactionDraft } from "../../protocol/transaction/transaction.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { triggerKey } from "../check/program.js";
import type { Entry } from "../evaluate/evaluation.js";
import { Executor } from "../evaluate/executor.js";
import { ownershipsWithout, transactionConstants } from "../library/constants.js";
import type { Source } from "../syntax/source.js";
import type { Probes } from "../watch/probes.js";
import type { LegacyProgram } from "./check-program.js";
import { compileLegacyCondition } from "./compile-condition.js";
import { compileRoutine, type Routine, Scope } from "./compile-expression.js";

function constantsOf(transaction: Transaction, balance?: Balance): ValueMap {
  return transactionConstants(transaction, { version: 0, balance });
}

/** Version 0 has no named actions, so a call that names one finds nothing. */
function keyOf(cause: Cause): string {
  if (cause.kind !== "transaction") return triggerKey(cause);
  return cause.recipient.action === null ? "transaction" : `"${cause.recipient.action}"`;
}

function noSuchAction(kind: "missing_condition" | "trigger_not_exists", wireMessage: string, key: string) {
  const hint = "A version 0 contract has no named actions. Call it without an action and arguments.";
  return new ContractFailure(kind, `The contract has no action for ${key}`, { wireMessage, hint });
}

/** The code and the ownerships carry over unless the action gave new ones. */
function continueFrom({ contract, host }: Execution, next: TransactionDraft): TransactionDraft {
  const { code, ownerships } = next.data;
  const kept = ownershipsWithout(contract.data.ownerships, host.storageNoncePublicKey);
  return {
    ...next,
    data: { ...next.data, code: code || contract.data.code, ownerships: ownerships.length > 0 ? ownerships : kept },
  };
}

function compileProgram({ actions, conditions }: LegacyProgram, probes: Probes | undefined): Map<Entry, Routine> {
  const routines = new Map<Entry, Routine>();
  const add = (entry: Entry, routine: Routine) => routines.set(entry, probes?.declaration(entry, routine) ?? routine);
  for (const action of actions.values()) add(action, compileRoutine(action.body, probes));
  for (const condition of conditions.values()) add(condition, compileLegacyCondition(condition, probes));
  return routines;
}

export class LegacyContract implements Contract {
  readonly kind = "script";
  readonly triggers: readonly Trigger[];
  readonly hasOnlyEmptyActions: boolean;
  readonly originFamily: OriginFamily | undefined;
  readonly readsQueuedCalls: boolean;
  readonly coverage?: () => CoverageCounts;
  private readonly executor: Executor<ReadonlyMap<Entry, Routine>>;

  constructor(
    private readonly program: LegacyProgram,
    source: Source,
    readonly warnings: readonly Diagnostic[],
    countsCoverage: boolean,
  ) {
    const { actions, conditions } = program;
    this.executor = new Executor(source, (probes) => compileProgram(program, probes), countsCoverage);
    this.coverage = this.executor.coverage;
    this.triggers = Array.from(actions.values(), ({ trigger }) => trigger);
    this.hasOnlyEmptyActions = [...actions.values()].every(({ body }) => body.kind === "block" && !body.parts.length);
    this.readsQueuedCalls = [...actions.values()].some(({ readsQueuedCalls }) => readsQueuedCalls);
    this.originFamily = conditions.get("inherit")?.originFamily;
  }

  checkCondition(cause: Extract<Cause, { kind: "transaction" | "oracle" }>, execution: Execution): void {
    const key = keyOf(cause);
    if (!this.program.conditions.has(key)) throw noSuchAction("missing_condition", "Missing condition", key);
    const contract = constantsOf(execution.contract, execution.balance);
    this.guard(key, execution, { contract, transaction: constantsOf(cause.transaction) });
  }

  checkInherit({ transaction, balance }: Successor, execution: Execution): void {
    if (!this.program.conditions.has("inherit")) return;
    const previous = constantsOf(execution.contract, execution.balance);
    if (transaction.stamp) this.guard("inherit", execution, { previous, next: constantsOf(transaction, balance) });
    else this.guard("inherit", execution, { contract: previous, transaction: constantsOf(transaction) });
  }

  runAction(cause: Cause, execution: Execution): ActionResult {
    const key = keyOf(cause);
    const action = this.program.actions.get(key);
    if (!action) throw noSuchAction("trigger_not_exists", "Trigger not found in the contract", key);
    const withoutOwnershipFor = execution.host.storageNoncePublicKey;
    const globals = ValueMap.of({
      contract: transactionConstants(execution.contract, {
        version: 0,
        balance: execution.balance,
        withoutOwnershipFor,
      }),
      transaction: "transaction" in cause ? constantsOf(cause.transaction) : null,
    });
    const last = this.perform("action", action, execution, globals);
    return { next: last instanceof Scope ? continueFrom(execution, last.next) : null, state: ValueMap.EMPTY };
  }

  callFunction(name: string): Value {
    throw new ContractFailure("function_does_not_exist", `The contract has no function ${name}: version 0 has none`, {
      wireMessage: "The function you are trying to call does not exist",
    });
  }

  private guard(key: string, execution: Execution, globals: Readonly<Record<string, Value>>): void {
    const condition = this.program.conditions.get(key);
    if (condition) this.perform("condition", condition, execution, ValueMap.of(globals));
  }

  private perform(kind: RunKind, entry: Entry, execution: Execution, globals: ValueMap): Value {
    return this.executor.perform({ execution, kind, entry }, (run, code) => (code.get(entry) as Routine)(run, globals));
  }
}
