import { stateMadeBy } from "../../chain/contract-state.js";
import type { StoredOutput } from "../../chain/holdings.js";
import { untilFetched } from "../../chain/not-fetched.js";
import type { StoredTransaction } from "../../chain/reader.js";
import { Refusal } from "../../chain/refusal.js";
import { encodable } from "../../chain/rules.js";
import { hasCode, isSameCode } from "../../chain/store/codes.js";
import { type Address, addressOf } from "../../protocol/address.js";
import type { Cause } from "../../protocol/contract/contract.js";
import { DEFAULT_MAX_STEPS } from "../../protocol/contract/host.js";
import { EMPTY_DATA, type Transaction } from "../../protocol/transaction/transaction.js";
import { toSeconds } from "../../support/time.js";
import { compile } from "../contracts/compile.js";
import { chainSeedOf } from "../contracts/generate.js";
import { signAt } from "../keys/keyring.js";
import type { TraceEntry, TransactionEntry } from "../trace/entry.js";
import { explain } from "../trace/explain.js";
import type { Events } from "../workspace/events.js";
import { isQueued } from "./calls.js";
import type { SettlementContext } from "./context.js";
import { linkStandIn } from "./replace-code.js";
import { type Generator, runTrigger, type TriggerRun } from "./run-trigger.js";
import type { Schedule } from "./schedule.js";
import { validate } from "./validation/validate.js";

/** How many transactions contracts may generate from one cause, and how many runs' steps they may take over it. */
export const MAX_GENERATED = 1000;
const BUDGETS_PER_CASCADE = 4;

type Origin = "user" | "network" | Generator;

export type Admission =
  | { readonly stored: StoredTransaction; readonly refusal?: undefined }
  | { readonly stored?: undefined; readonly refusal: Refusal };

/** A call that was accepted in this cascade and has not run since. */
interface FreshCall {
  readonly transaction: StoredTransaction;
  readonly entry: TransactionEntry;
  /** Its run during validation, which stands if the contract is still as it was then. */
  readonly preview: TriggerRun;
}

/** The work that one contract has left. */
interface Inbox {
  readonly fresh: Map<Address, FreshCall>;
  /** The calls that have yet to be tried again since the contract last moved on, newest first. */
  retries: StoredOutput[];
  /** What moved it on. */
  wokenBy?: TraceEntry;
}

/** One cause and all that it sets off: calls, the transactions that they generate, and those transactions' calls. */
export class Cascade {
  private readonly inboxes = new Map<Address, Inbox>();
  /** Contracts take turns, one call each. */
  private readonly turns = new Set<Address>();
  private causes = 0;
  private generated = 0;
  private steps = 0;

  constructor(
    readonly context: SettlementContext,
    private readonly schedule: Schedule,
    private readonly events: Events,
  ) {}

  /** In a race there are several causes, and each may take one more transaction and one more run. */
  private get furtherCauses(): number {
    return Math.max(0, this.causes - 1);
  }

  private get maxGenerated(): number {
    return MAX_GENERATED + this.furtherCauses;
  }

  private get maxSteps(): number {
    return (BUDGETS_PER_CASCADE + this.furtherCauses) * (this.context.options.maxSteps ?? DEFAULT_MAX_STEPS);
  }

  /** The contracts that may have a call left to run. */
  get unsettled(): Address[] {
    return [...this.turns];
  }

  /** Validates a transaction and, if it is accepted, stores it. */
  async admit(transaction: Transaction, from: Origin): Promise<Admission> {
    const { store, chains, trace, stalls } = this.context;
    const generator = typeof from === "object" ? from : undefined;
    const contract = generator?.run.contract.genesis;
    await untilFetched(() => chains.prepareFor(transaction, contract));
    const previous = addressOf(transaction.previousPublicKey);
    const genesis = contract ?? chains.genesisOf(previous);
    const source = generator
      ? "generated"
      : from === "network"
        ? from
        : store.aliases.get(previous)
          ? "impersonated"
          : "sent";
    const startsChain = source === "sent" && genesis === previous;
    if (!generator) this.causes++;
    const entry = trace.transaction(generator?.run.entry, genesis, transaction, source);
    if (generator?.run.entry.changes) entry.changes = generator.run.entry.changes;
    try {
      const validated = await validate(this.context, transaction, entry, generator);
      const stale = startsChain ? this.context.staleIndexes.explain(previous, false) : undefined;
      if (stale) entry.warnings.push({ severity: "warning", code: "index-ahead", ...stale });
      if (source === "network") stalls.end(genesis);
      const stored = store.transactions.append(validated);
      entry.status = "accepted";
      entry.fee = stored.stamp.fee;
      if (validated.extendsChain && !isSameCode(validated.previous?.data ?? EMPTY_DATA, stored.data)) {
        const triggers = validated.newCode ? this.context.runner.contractOf({ transaction, genesis }).triggers : [];
        this.schedule.follow(genesis, triggers, toSeconds(this.context.timestamp));
      }
      if (validated.extendsChain && hasCode(transaction.data)) this.wake(genesis, entry);
      for (const preview of validated.callRuns) {
        this.inbox(preview.contract.genesis).fresh.set(stored.address, { transaction: stored, entry, preview });
      }
      this.events.emitAfterCommit("transaction", stored);
      return { stored };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const refusal = startsChain ? this.withStaleIndex(error, previous) : error;
      entry.error = explain(refusal);
      if (generator) entry.warnings.push(stalls.begin(genesis, entry.time));
      this.events.emitAfterCommit("refusal", { transaction, refusal });
      return { refusal };
    }
  }

  private withStaleIndex(refusal: Refusal, previous: Address): Refusal {
    const stale = refusal.code === "insufficient_funds" && this.context.staleIndexes.explain(previous, true);
    if (!stale) return refusal;
    return new Refusal(refusal.code, `${refusal.message}. ${stale.message}`, { ...refusal.details, hint: stale.hint });
  }

  /**
   * Runs an interval, datetime or oracle trigger. `markFired` is called in the commit that holds the result, so that
   * a process killed while the action waits for HTTP neither loses the firing nor repeats it.
   */
  async fire(genesis: Address, cause: Cause, tick?: { due: number; markFired(): void }): Promise<void> {
    const contract = this.context.chains.head(genesis) as StoredTransaction;
    const run = await runTrigger(this.context, contract, cause, undefined, { now: tick?.due });
    await this.generate({ run });
    // New code has replaced its chain's timers already.
    if (isSameCode((this.context.chains.head(genesis) as StoredTransaction).data, contract.data)) tick?.markFired();
  }

  /** Gives all of a contract's waiting calls another try. */
  wake(genesis: Address, by?: TransactionEntry): void {
    const inbox = this.inbox(genesis);
    const waiting = this.context.chains.holdings(genesis).waitingCalls();
    // A call that the contract has just made to itself is fresh too.
    inbox.retries = waiting.filter(({ from }) => from !== by?.address && !inbox.fresh.has(from)).reverse();
    inbox.wokenBy = by;
  }

  /** Runs calls until none is left. `betweenCalls` may let other work have the processor. */
  async settle(betweenCalls: () => Promise<void> | undefined): Promise<void> {
    // A set's iterator also visits what is added on the way.
    for (const genesis of this.turns) {
      if (this.generated >= this.maxGenerated || this.steps >= this.maxSteps) return this.stop(genesis);
      const pause = betweenCalls();
      if (pause) await pause;
      const ran = await this.runNextCall(genesis);
      this.turns.delete(genesis);
      if (ran) this.turns.add(genesis);
    }
  }

  private inbox(genesis: Address): Inbox {
    const inbox = this.inboxes.get(genesis) ?? { fresh: new Map(), retries: [] };
    this.inboxes.set(genesis, inbox);
    this.turns.add(genesis);
    return inbox;
  }

  private async runNextCall(genesis: Address): Promise<boolean> {
    const { chains, calls } = this.context;
    const inbox = this.inboxes.get(genesis) as Inbox;
    const contract = chains.head(genesis);
    const [fresh] = inbox.fresh.values();
    const caller = fresh?.transaction.address ?? inbox.retries.pop()?.from;
    if (!contract || !hasCode(contract.data) || !caller) return false;
    inbox.fresh.delete(caller);
    const holdings = chains.holdings(genesis);
    const output = holdings.callFrom(caller);
    if (!output || (!fresh && !calls.isWaiting(output))) return true;
    const { transaction, recipient } = await untilFetched(() => calls.load(genesis, output, fresh?.transaction));
    if (isQueued(compile(contract.data), recipient)) return true;

    let run = fresh?.preview;
    if (run?.contract.seq !== contract.seq || run.fingerprint !== holdings.fingerprint) {
      if (run) run.entry.status = "superseded";
      const cause = { kind: "transaction", transaction, recipient } as const;
      run = await runTrigger(this.context, contract, cause, fresh?.entry ?? inbox.wokenBy, { retry: !fresh });
    }
    await this.generate({ run, call: output });
    return true;
  }

  private async generate(generator: Generator): Promise<void> {
    const { entry, contract, generation } = generator.run;
    this.steps += entry.steps;
    if (!generation) return;
    this.generated++;
    let transaction: Transaction;
    try {
      const chain = chainSeedOf(contract);
      linkStandIn(this.context.store, chain, contract.position, contract.address, contract.genesis);
      transaction = encodable(() => signAt(chain, contract.position, generation.draft));
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      entry.status = "failed";
      entry.error = explain(refusal);
      return;
    }
    const { stored } = await this.admit(transaction, generator);
    if (stored && entry.stateAfter) entry.stateAfter = stateMadeBy(stored);
  }

  private stop(genesis: Address): void {
    const { chains, calls, trace } = this.context;
    let abandoned = 0;
    for (const [contract, { fresh }] of this.inboxes) {
      const left = [...fresh.keys()].flatMap((caller) => chains.holdings(contract).callFrom(caller) ?? []);
      for (const output of left) calls.abandon(output);
      abandoned += left.length;
    }
    this.turns.clear();
    if (abandoned === 0) return;
    const limit =
      this.generated >= this.maxGenerated
        ? `generated ${this.maxGenerated} transactions`
        : `took ${this.maxSteps} steps`;
    const message = `Stopped a cascade of calls: contracts ${limit} from one cause and were still calling. The ${abandoned} left will not run.`;
    const hint = "Give the contracts a condition under which they stop calling.";
    trace.note(genesis, message, { error: { code: "cascade_limit", message, hint } });
  }
}
