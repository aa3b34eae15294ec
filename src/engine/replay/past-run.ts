import { Past } from "../../chain/past.js";
import type { ChainReader, StoredTransaction } from "../../chain/reader.js";
import type { Code } from "../../chain/store/codes.js";
import type { Address } from "../../protocol/address.js";
import type { ActionResult, Cause, Contract } from "../../protocol/contract/contract.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import type { Watcher } from "../../protocol/contract/watcher.js";
import { type Recipient, type ValidatedTransaction, withStamp } from "../../protocol/transaction/transaction.js";
import { parseJson } from "../../protocol/value/parse-json.js";
import { type List, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { AnswersNeeded, Attempt, type Resources, type Subject } from "../contracts/attempt.js";
import { subjectOfRead } from "../contracts/read-function.js";
import type { Sources } from "../contracts/sources.js";
import { isQueued } from "../settlement/calls.js";
import { checkCallCondition, withProvisionalStamp } from "../settlement/run-trigger.js";
import { balancesAround } from "../settlement/validation/check-succession.js";
import type { LogRecord, RunEntry, Trace } from "../trace/entry.js";
import { inputsOf, type RunInputs, readBalance, readRefused } from "../trace/run-inputs.js";
import type { Workspace } from "../workspace/workspace.js";

type Stage =
  ((contract: Contract, execution: Execution) => ActionResult) | ((contract: Contract, execution: Execution) => void);

const MAX_STEPS_ASIDE = 1_000_000;

export interface Outcome {
  readonly result?: ActionResult;
  readonly failure?: ContractFailure;
}

export function cannotReplay({ id, label }: RunEntry, reason: string): DevnodeError {
  return new DevnodeError("not_replayable", `Run ${id} (${label}) cannot be repeated exactly: ${reason}`);
}

/** A run of a trace, set up against the chain as it was then. Making it again changes and counts nothing. */
export class PastRun {
  readonly subject: Subject;
  private readonly inputs: RunInputs;
  private readonly chain: ChainReader;
  private readonly stages: readonly Stage[];
  /** Kept, so that every pass has the same sites. */
  private readonly compiled = new Map<string, Contract>();
  /** Of the other contracts that it has called, by genesis address. */
  private readonly codes = new Map<Address, string>();
  private attempts: Attempt[] = [];

  /** Throws `not_replayable`. */
  constructor(
    private readonly workspace: Pick<Workspace, "store" | "chains" | "fork">,
    private readonly sources: Sources,
    readonly entry: RunEntry,
    readonly trace: Trace,
  ) {
    const { store, chains } = workspace;
    const contract = chains.transaction(entry.address);
    if (entry.trigger === "init") throw cannotReplay(entry, "a module's set-up keeps no inputs");
    const inputs = inputsOf(entry);
    if (!inputs) throw cannotReplay(entry, "an earlier devnode recorded it, without its inputs (format 1)");
    if (!contract) throw cannotReplay(entry, "its contract was undone when the transaction was refused");
    this.inputs = inputs;
    this.chain = new Past(chains, store, inputs.point);
    const holdings = this.chain.holdings(entry.chain);
    const takeQueuedCalls = () =>
      (inputs.queued ?? []).flatMap((id) => chains.transaction(store.outputs.rows.byId(id).from) ?? []);
    const subject = { genesis: entry.chain, transaction: contract, state: holdings.state, now: inputs.now };
    const { read } = inputs;
    if (read) {
      this.subject = subjectOfRead(this.chain, contract, read.resolveLast, inputs.now);
      const args = parseJson(read.args, { lenient: true }) as List;
      this.stages = [(code, execution) => void code.callFunction(read.name, args, execution)];
    } else if (entry.trigger === "inherit") {
      const transaction = this.transactionGiven(contract);
      const [before, balance] = inputs.balances
        ? [readBalance(inputs.balances[0]), readBalance(inputs.balances[1])]
        : balancesAround(holdings, transaction);
      this.subject = { ...subject, balance: before };
      // A script's condition cannot read the next state.
      this.stages = [
        (code, execution) => code.checkInherit({ transaction, balance, state: ValueMap.EMPTY }, execution),
      ];
    } else {
      this.subject = { ...subject, balance: holdings.balance, takeQueuedCalls };
      this.stages = this.stagesOf(inputs.timer ?? this.causeGiven(contract));
    }
  }

  /** Of the latest pass, so far. */
  get logs(): LogRecord[] {
    return this.attempts.flatMap(({ seen }) => seen.logs);
  }

  /** Of the latest pass. */
  get costs(): Attempt["costs"] {
    return this.attempts.flatMap(({ costs }) => costs);
  }

  /** As it was deployed, of a contract that has run in a pass. */
  codeOf(genesis: Address): string {
    return this.codes.get(genesis) ?? this.subject.transaction.data.code;
  }

  /** For a debugger's own code, which nobody watches and the run does not pay for. */
  aside(state: ValueMap): Execution {
    const resources = this.resources(undefined);
    const workspace = { ...resources.workspace, options: { maxSteps: MAX_STEPS_ASIDE } };
    const attempt = new Attempt({ ...resources, workspace }, { now: this.inputs.now, isDryRun: true, answers: [] });
    return attempt.execution({ ...this.subject, state });
  }

  /** Whatever the watcher throws to stop the run is thrown on. */
  perform(watcher?: Watcher): Outcome {
    const contract = this.contractFor(this.subject.transaction.data);
    const resources = this.resources(watcher);
    this.attempts = [];
    let result: ActionResult | undefined;
    try {
      for (const [index, stage] of this.stages.entries()) {
        const [now = this.inputs.now, ...http] = this.inputs.executions[index] ?? [];
        const answers = http.map((round) => round.map((outcome) => ({ outcome, mocked: false })));
        const attempt = new Attempt(resources, { now, isDryRun: true, answers });
        this.attempts.push(attempt);
        result = stage(contract, attempt.execution(this.subject)) ?? undefined;
      }
      return { result };
    } catch (error) {
      if (error instanceof ContractFailure) return { failure: error };
      if (error instanceof AnswersNeeded) throw cannotReplay(this.entry, "it now makes other HTTP requests");
      throw error;
    }
  }

  /** Looking at a long list puts it together, for which the run would be charged. */
  withoutCharge<T>(look: () => T): T {
    const meters = this.attempts.map(({ meter }) => ({ meter, steps: meter.steps }));
    for (const { meter } of meters) meter.steps = Number.NEGATIVE_INFINITY;
    try {
      return look();
    } finally {
      for (const { meter, steps } of meters) meter.steps = steps;
    }
  }

  private contractFor(code: Code): Contract {
    if (code.contract) return this.sources.compile(code);
    const contract = this.compiled.get(code.code) ?? this.sources.compile(code);
    this.compiled.set(code.code, contract);
    return contract;
  }

  private resources(watcher: Watcher | undefined): Resources {
    const { mockedFunctions } = this.inputs;
    return {
      workspace: { chains: this.chain, fork: this.workspace.fork, options: this.inputs },
      coverage: {
        contractFor: (code, genesis) => {
          this.codes.set(genesis, code.code);
          return this.contractFor(code);
        },
      },
      httpMocks: {
        plan() {
          throw new AnswersNeeded();
        },
      },
      functionMocks: {
        resultOf(genesis, name) {
          const json = mockedFunctions?.[`${genesis}/${name}`];
          return json === undefined ? undefined : parseJson(json, { lenient: true });
        },
      },
      watching: { watcher, skipsCauses: true },
    };
  }

  private stagesOf(cause: Cause): Stage[] {
    const action: Stage = (code, execution) => code.runAction(cause, execution);
    if (cause.kind === "oracle") return [(code, execution) => code.checkCondition(cause, execution), action];
    if (cause.kind !== "transaction") return [action];
    const condition: Stage = (code, execution) => checkCallCondition(code, cause, execution);
    return isQueued(this.contractFor(this.subject.transaction.data), cause.recipient)
      ? [condition]
      : [condition, action];
  }

  private causeGiven(contract: StoredTransaction): Cause {
    const transaction = this.transactionGiven(contract);
    const { recipient } = this.inputs;
    if (recipient === undefined) return { kind: "oracle", transaction };
    return { kind: "transaction", transaction, recipient: transaction.data.recipients[recipient] as Recipient };
  }

  private transactionGiven(contract: StoredTransaction): ValidatedTransaction {
    const { entry, inputs } = this;
    if (inputs.refused === null) throw cannotReplay(entry, "its refused transaction was too large to keep");
    const stored = inputs.refused ? undefined : this.workspace.chains.transaction(inputs.transaction ?? "");
    if (stored && !inputs.provisional) return stored;
    const given = inputs.refused ? readRefused(inputs.refused, contract.data.code) : stored;
    if (!given) throw cannotReplay(entry, "its transaction is no longer on the chain");
    const transaction = withProvisionalStamp(given, entry.time * 1000);
    if (inputs.provisional) return transaction;
    const parent = this.trace.find(({ id }) => id === entry.parent);
    if (parent?.kind !== "transaction") throw cannotReplay(entry, "the start of its trace is no longer kept");
    return withStamp(transaction, { ...transaction.stamp, movements: parent.transfers });
  }
}
