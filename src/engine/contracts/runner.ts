import type { Contract } from "../../protocol/contract/contract.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import { toSeconds } from "../../support/time.js";
import type { Observations } from "../trace/entry.js";
import type { Workspace } from "../workspace/workspace.js";
import { AnswersNeeded, Attempt, type Subject } from "./attempt.js";
import { Coverage } from "./coverage.js";
import { answerFromNetwork, answerLocally, type HttpAnswer } from "./http.js";

const MAX_HTTP_ROUNDS = 3;

/** Runs contracts of either kind against the chain. */
export class Runner {
  readonly coverage: Coverage;

  constructor(private readonly workspace: Workspace) {
    this.coverage = new Coverage(workspace.options.coverage ?? false);
  }

  contractOf({ transaction, genesis }: Pick<Subject, "transaction" | "genesis">): Contract {
    return this.coverage.contractFor(transaction.data, genesis);
  }

  /**
   * Executions are synchronous, so one that needs the network is stopped and run again with the answers in hand.
   * What was seen is added to `seen` even if it fails. `beforeWaiting` lets a writer commit before others get a turn.
   */
  async execute<T>(
    subject: Subject,
    seen: Observations,
    action: (contract: Contract, execution: Execution) => T,
    beforeWaiting?: () => void,
  ): Promise<T> {
    const contract = this.contractOf(subject);
    const now = toSeconds(this.workspace.clock.now());
    const answers: HttpAnswer[][] = [];
    while (answers.length <= MAX_HTTP_ROUNDS) {
      const attempt = new Attempt(this.workspace, this.coverage, now, answers);
      try {
        const result = action(contract, attempt.execution(subject));
        keep(attempt, seen);
        return result;
      } catch (error) {
        if (!(error instanceof AnswersNeeded)) {
          keep(attempt, seen);
          throw error;
        }
        beforeWaiting?.();
        const { settings } = this.workspace;
        answers.push(
          await Promise.all(error.requests.map((each) => answerLocally(each, settings) ?? answerFromNetwork(each))),
        );
      }
    }
    throw new ContractFailure("execution_raise", "The contract keeps asking for other HTTP requests");
  }
}

function keep({ seen, meter }: Attempt, into: Observations): void {
  into.checks.push(...seen.checks);
  into.logs.push(...seen.logs);
  into.warnings.push(...seen.warnings);
  into.http.push(...seen.http);
  into.steps += Math.ceil(meter.steps);
}
