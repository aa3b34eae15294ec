import { untilFetched } from "../../chain/not-fetched.js";
import { Past } from "../../chain/past.js";
import { BEFORE_HISTORY, type StoredTransaction } from "../../chain/reader.js";
import type { Fork } from "../../fork/fork.js";
import { ForkError } from "../../network/upstream.js";
import type { Address } from "../../protocol/address.js";
import type { Cause } from "../../protocol/contract/contract.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { bisect } from "../../support/bisect.js";
import { formatTime, toSeconds } from "../../support/time.js";
import { AnswersNeeded, Attempt, type Resources } from "../contracts/attempt.js";
import { compile, triggersOf } from "../contracts/compile.js";
import { generationOf } from "../contracts/generate.js";
import { isQueued } from "../settlement/calls.js";
import { checkCallCondition } from "../settlement/run-trigger.js";
import { nextDue } from "../settlement/schedule.js";
import type { Workspace } from "../workspace/workspace.js";

/** Each costs requests, and a stalled contract leaves all that came after too. */
const CALLS_TRIED = 5;

const LOST_ARGUMENTS: Diagnostic = {
  severity: "warning",
  code: "fork-key-was-not-text",
  message:
    "The network's API did not give this call's arguments as they were signed: it writes every key as text, and no bytes",
};

const stalls = (reason: string): Diagnostic => ({
  severity: "warning",
  code: "fork-contract-stalled",
  message: `On the network this may get no answer: ${reason}. So the contract had stalled there, or was just about to answer`,
  hint: "A contract stalls when a transaction that it generated is refused. If it was only about to answer, fork a few seconds later.",
});

/** The last time that a timer was due after one instant and up to another. */
function lastDue(timer: Parameters<typeof nextDue>[0], after: number, upTo: number): number | undefined {
  const seconds = bisect(upTo - after, (passed) => (nextDue(timer, after + passed - 1) ?? upTo + 1) <= upTo);
  return seconds > 0 ? after + seconds : undefined;
}

/** Finds what a run on a fork owes to the network's past and may get wrong. */
export class Caveats {
  private readonly unanswered = new Map<Address, Diagnostic | undefined>();

  constructor(
    private readonly workspace: Workspace,
    private readonly fork: Fork,
  ) {}

  readonly of = async ({ genesis }: StoredTransaction, cause: Cause): Promise<Diagnostic[]> => {
    if (!this.unanswered.has(genesis)) {
      try {
        this.unanswered.set(genesis, await untilFetched(() => this.findUnanswered(genesis)));
      } catch (error) {
        // A cache must serve what it served before this was asked.
        if (error instanceof ForkError)
          return [stalls("it has calls or ticks without an answer, which could not be read")];
        throw error;
      }
    }
    const lost = cause.kind === "transaction" && this.hasLostArguments(cause.transaction as StoredTransaction);
    return [this.unanswered.get(genesis) ?? [], lost ? LOST_ARGUMENTS : []].flat();
  };

  private hasLostArguments({ seq, address, genesis }: StoredTransaction): boolean {
    return seq === BEFORE_HISTORY && this.fork.network.answerFor(address, genesis).hasLostArguments;
  }

  /** The real node tells of no stall. It shows in a call or a tick that would generate a transaction, and has none. */
  private findUnanswered(genesis: Address): Diagnostic | undefined {
    const { fork } = this;
    const contract = fork.network.head(genesis);
    if (!contract) return undefined;
    const then = new Past(fork, this.workspace.store, [1]);
    for (const { from } of then.holdings(genesis).waitingCalls().slice(-CALLS_TRIED)) {
      const transaction = fork.network.transaction(from);
      const recipient = transaction?.data.recipients[transaction.stamp.recipients.indexOf(genesis)];
      if (!transaction || !recipient) continue;
      const cause = { kind: "transaction", transaction, recipient } as const;
      if (this.generates(then, contract, cause, toSeconds(transaction.stamp.timestamp)))
        return stalls(`the call ${from} still waited at the fork's instant, although it asks for a transaction`);
    }
    for (const trigger of triggersOf(contract.data)) {
      if (trigger.kind !== "interval" && trigger.kind !== "datetime") continue;
      const due = lastDue({ contract: genesis, trigger }, toSeconds(contract.stamp.timestamp), fork.point.time);
      if (due !== undefined && this.generates(then, contract, trigger, due))
        return stalls(`its ${trigger.kind} of ${formatTime(due)} made no transaction, although it asks for one`);
    }
    return undefined;
  }

  /** With no mock and no request, and unseen by any tool. */
  private generates(then: Past, transaction: StoredTransaction, cause: Cause, now: number): boolean {
    const { genesis } = transaction;
    const resources: Resources = {
      workspace: { chains: then, fork: this.fork, options: this.workspace.options },
      coverage: { contractFor: (code) => compile(code) },
      httpMocks: {
        plan() {
          throw new AnswersNeeded();
        },
      },
      functionMocks: { resultOf: () => undefined },
      watching: { skipsCauses: true },
    };
    const { state, balance } = then.holdings(genesis);
    const execution = () =>
      new Attempt(resources, { now, isDryRun: true, answers: [] }).execution({
        genesis,
        transaction,
        state,
        balance,
        now,
      });
    try {
      const contract = compile(transaction.data);
      if (cause.kind === "transaction") {
        checkCallCondition(contract, cause, execution());
        if (isQueued(contract, cause.recipient)) return false;
      }
      return generationOf(transaction, state, contract.runAction(cause, execution())) !== undefined;
    } catch (error) {
      if (error instanceof ContractFailure || error instanceof AnswersNeeded) return false;
      throw error;
    }
  }
}
