import { NotFetched } from "../../chain/not-fetched.js";
import type { Contract } from "../../protocol/contract/contract.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { toSeconds } from "../../support/time.js";
import type { Observations } from "../trace/entry.js";
import { inputsOf, type RunInputs } from "../trace/run-inputs.js";
import type { Workspace } from "../workspace/workspace.js";
import { AnswersNeeded, Attempt, type Resources, type Subject, type Tries, type Watching } from "./attempt.js";
import { Costs } from "./costs.js";
import { Coverage } from "./coverage.js";
import { FailedReads } from "./failed-reads.js";
import { FunctionMocks } from "./function-mocks.js";
import { HttpMocks } from "./http-mocks.js";

const MAX_HTTP_ROUNDS = 3;

export interface ExecuteOptions {
  /** Lets a writer commit before others get a turn. Without it, `NotFetched` is for the caller to handle. */
  readonly beforeWaiting?: () => void;
  /** It then uses up no mock and counts in no cost. */
  readonly isDryRun?: boolean;
}

function addInputs(inputs: RunInputs, { mockedResults }: Attempt, { now, answers }: Tries): void {
  const http = answers.map((round) => round.flatMap((answer) => (typeof answer === "function" ? [] : answer.outcome)));
  inputs.executions.push([now, ...http]);
  for (const [name, result] of mockedResults ?? []) {
    inputs.mockedFunctions ??= {};
    inputs.mockedFunctions[name] = valueToJson(result);
  }
}

/** Runs contracts of either kind against the chain. */
export class Runner implements Resources {
  readonly coverage: Coverage;
  readonly costs = new Costs();
  readonly failedReads: FailedReads;
  readonly httpMocks: HttpMocks;
  readonly functionMocks: FunctionMocks;
  watching: Watching = {};

  constructor(readonly workspace: Workspace) {
    this.coverage = new Coverage(workspace.options.coverage ?? false);
    this.failedReads = new FailedReads(workspace);
    this.httpMocks = new HttpMocks(workspace);
    this.functionMocks = new FunctionMocks(workspace.store);
  }

  contractOf({ transaction, genesis }: Pick<Subject, "transaction" | "genesis">): Contract {
    return this.coverage.contractFor(transaction.data, genesis);
  }

  /**
   * Executions are synchronous, so one that needs the network is stopped and run again with the answers in hand.
   * What was seen is added to `seen` even if it fails.
   */
  async execute<T>(
    subject: Subject,
    seen: Observations,
    action: (contract: Contract, execution: Execution) => T,
    { beforeWaiting, isDryRun = false }: ExecuteOptions = {},
  ): Promise<T> {
    const contract = this.contractOf(subject);
    const tries: Tries = { now: toSeconds(this.workspace.clock.now()), isDryRun, answers: [] };
    for (let waits = 0; waits <= MAX_HTTP_ROUNDS; waits++) {
      const attempt = new Attempt(this, tries);
      try {
        const result = action(contract, attempt.execution(subject));
        this.keep(attempt, seen, tries);
        return result;
      } catch (error) {
        if (error instanceof NotFetched && beforeWaiting) {
          await error.fetch();
          waits--;
          continue;
        }
        if (error instanceof NotFetched) throw error;
        if (!(error instanceof AnswersNeeded)) {
          this.keep(attempt, seen, tries);
          throw error;
        }
        beforeWaiting?.();
        const planned = tries.answers.pop() ?? [];
        tries.answers.push(await Promise.all(planned.map((each) => (typeof each === "function" ? each() : each))));
      }
    }
    throw new ContractFailure("execution_raise", "The contract keeps asking for other HTTP requests");
  }

  private keep(attempt: Attempt, into: Observations, tries: Tries): void {
    const { seen, meter, costs } = attempt;
    const inputs = inputsOf(into);
    if (inputs) addInputs(inputs, attempt, tries);
    into.checks.push(...seen.checks);
    into.logs.push(...seen.logs);
    into.warnings.push(...seen.warnings);
    into.http.push(...seen.http);
    if (seen.mockedFunctions) into.mockedFunctions = [...(into.mockedFunctions ?? []), ...seen.mockedFunctions];
    into.steps += Math.ceil(meter.steps);
    if (tries.isDryRun) return;
    for (const { cost, subject } of costs) this.costs.add(cost, subject.transaction.data, subject.state);
  }
}
