import { Refusal } from "../../chain/refusal.js";
import { checkOwnerships, checkVersion, encodable } from "../../chain/rules.js";
import type { Block } from "../../chain/store/blocks.js";
import { type Address, addressOf } from "../../protocol/address.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { encodeTransaction } from "../../protocol/transaction/transaction-encoding.js";
import { DevnodeError } from "../../support/errors.js";
import { nextTurn } from "../../support/timers.js";
import { ownSignaturesOf } from "../keys/keyring.js";
import type { Trace } from "../trace/entry.js";
import { stopwatch } from "../workspace/clock.js";
import type { EngineEvents } from "../workspace/events.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Admission, Cascade } from "./cascade.js";
import { type CascadeRunner, SLICE_MS } from "./cascade-runner.js";
import type { Pool } from "./pool.js";

export const MAX_KEY_BLOCKS_AT_ONCE = 100_000;

export interface Submission {
  readonly address: Address;
  readonly status: "accepted" | "refused" | "pending";
  readonly refusal?: Refusal;
  /** Empty while it is pending. */
  readonly trace: Trace;
}

type Origin = "user" | "pool" | "network";

function submissionOf({ address }: Transaction, { refusal }: Admission, trace: Trace): Submission {
  return { address, status: refusal ? "refused" : "accepted", refusal, trace };
}

/** Turns arriving transactions into blocks. Its callers hold the engine's turn. */
export class Emitter {
  constructor(
    private readonly workspace: Workspace,
    private readonly cascades: CascadeRunner,
    private readonly pool: Pool,
  ) {}

  async submit(transaction: Transaction): Promise<Submission> {
    const { settings, events } = this.workspace;
    const { address } = transaction;
    const pooled = settings.autoEmit ? undefined : this.pool.get(address)?.transaction;
    if (this.exists(transaction) || (pooled && !isSameTransaction(pooled, transaction))) {
      const where = pooled ? "waits in the pool with other data" : "already exists";
      throw new DevnodeError("transaction_exists", `Transaction ${address} ${where}`);
    }
    if (settings.autoEmit || !canWait(transaction)) {
      const submission = await this.validate(transaction);
      this.closeBlocks();
      return submission;
    }
    if (!pooled) {
      this.pool.add(transaction);
      events.emitAfterCommit("pooled", transaction);
    }
    return { address, status: "pending", trace: [] };
  }

  private exists(transaction: Transaction): boolean {
    const { chains, store } = this.workspace;
    // No reader knows the address that it follows.
    if (!this.pool.isEmpty() && this.pool.get(addressOf(transaction.previousPublicKey)))
      return store.transactions.byAddress(transaction.address) !== undefined;
    // What is fetched here starts the turn again, so that a contract first catches up on its timers.
    chains.prepareFor(transaction);
    return chains.transaction(transaction.address) !== undefined;
  }

  /** Validates at once, whatever the emission policy, and leaves the transaction for the next microblock. */
  async validate(transaction: Transaction, from: Origin = "user"): Promise<Submission> {
    const { result, trace } = await this.cascades.settle((cascade) => this.admit(cascade, transaction, from));
    return submissionOf(transaction, result, trace);
  }

  private async admit(cascade: Cascade, transaction: Transaction, from: Origin): Promise<Admission> {
    const admission = await cascade.admit(transaction, from === "pool" ? "user" : from);
    // Only now, so that a commit on the way never holds it as neither waiting nor validated.
    if (from === "pool") this.pool.remove(transaction.address);
    return admission;
  }

  /** As `microblock`, but no contract answers until all is validated: what the real node does with calls sent at once. */
  async race(): Promise<Submission[]> {
    const waiting = this.pool.list().map(({ transaction }) => transaction);
    const { results, traces } = await this.cascades.race(
      waiting.map((transaction) => (cascade) => this.admit(cascade, transaction, "pool")),
    );
    this.append("micro", this.workspace.store.blocks.loose());
    return waiting.map((transaction, at) => submissionOf(transaction, results[at] as Admission, traces[at] as Trace));
  }

  /** Validates all that waits in the pool, as one microblock. */
  async microblock(): Promise<Submission[]> {
    const submissions: Submission[] = [];
    let sliceStart = stopwatch();
    for (let next = this.pool.first(); next; next = this.pool.first()) {
      submissions.push(await this.validate(next.transaction, "pool"));
      if (stopwatch() - sliceStart <= SLICE_MS) continue;
      this.workspace.checkpoint();
      await nextTurn();
      sliceStart = stopwatch();
    }
    this.append("micro", this.workspace.store.blocks.loose());
    return submissions;
  }

  /** Takes a transaction out of the pool, with those of its chain that were signed to follow it. */
  drop(address: Address): Address[] {
    const pooled = this.pool.get(address);
    if (!pooled) {
      const reason = this.workspace.chains.transaction(address) ? ": it was emitted already" : "";
      throw new DevnodeError("no_transaction", `No transaction ${address} waits in the pool${reason}`);
    }
    const dropped = new Set<Address>();
    for (const { transaction } of this.pool.list({ chain: pooled.genesis })) {
      if (transaction.address !== address && !dropped.has(addressOf(transaction.previousPublicKey))) continue;
      dropped.add(transaction.address);
      this.pool.remove(transaction.address);
      this.workspace.events.emitAfterCommit("dropped", { transaction, reason: "drop" });
    }
    return [...dropped];
  }

  emptyPool(): void {
    for (const { transaction } of this.pool.list()) this.pool.remove(transaction.address);
  }

  /** Takes history back by `goBack`, and tells of the waiting transactions that this loses. */
  tellOfLost(reason: EngineEvents["revert"]["cause"], goBack: () => void): void {
    const waiting = this.pool.list();
    goBack();
    for (const { transaction } of waiting) {
      // A revert can bring another transaction back to the same address.
      const present = this.pool.get(transaction.address)?.transaction;
      if (present !== transaction && present?.signatures.previousSignature !== transaction.signatures.previousSignature)
        this.workspace.events.emitAfterCommit("dropped", { transaction, reason });
    }
  }

  keyBlocks(count: number): void {
    if (!Number.isInteger(count) || count < 0 || count > MAX_KEY_BLOCKS_AT_ONCE) {
      throw new DevnodeError(
        "invalid_count",
        `The number of key blocks must be from 0 to ${MAX_KEY_BLOCKS_AT_ONCE}, not ${count}`,
      );
    }
    for (let made = 0; made < count; made++) this.append("key");
  }

  /** Puts what was just validated, if anything, into a microblock. Auto-emit adds a key block. */
  closeBlocks(): void {
    const transactions = this.workspace.store.blocks.loose();
    if (transactions.length === 0) return;
    this.append("micro", transactions);
    if (this.workspace.settings.autoEmit) this.append("key");
  }

  private append(kind: Block["kind"], transactions?: readonly Address[]): void {
    const { store, clock, events } = this.workspace;
    events.emitAfterCommit("block", store.blocks.append(kind, clock.now(), transactions));
  }
}

function isSameTransaction(a: Transaction, b: Transaction): boolean {
  return canWait(b) && encodeTransaction(a).signedByPreviousKey.equals(encodeTransaction(b).signedByPreviousKey);
}

/** The pool keeps encodings, so a transaction that has none is refused at once. */
function canWait(transaction: Transaction): boolean {
  try {
    checkVersion(transaction);
    checkOwnerships(transaction.data);
    if (!ownSignaturesOf(transaction)) encodable(() => encodeTransaction(transaction));
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}
