import { feeFor } from "../chain/ledger.js";
import { untilFetched } from "../chain/not-fetched.js";
import type { ChainBrowser } from "../chain/reader.js";
import type { Code } from "../chain/store/codes.js";
import type { Store } from "../chain/store/store.js";
import type { Fork } from "../fork/fork.js";
import { type Address, BURN_ADDRESS } from "../protocol/address.js";
import { UNIT } from "../protocol/amount.js";
import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import type { TokenId, Transaction, TransactionDraft, TransactionType } from "../protocol/transaction/transaction.js";
import type { List, Value, ValueMap } from "../protocol/value/value.js";
import { DevnodeError } from "../support/errors.js";
import type { Hex } from "../support/hex.js";
import { toSeconds } from "../support/time.js";
import type { Watching } from "./contracts/attempt.js";
import type { Costs } from "./contracts/costs.js";
import type { Coverage } from "./contracts/coverage.js";
import type { FailedReads } from "./contracts/failed-reads.js";
import type { Responder } from "./contracts/http-mocks.js";
import { type ReadOptions, readFunction } from "./contracts/read-function.js";
import { Runner } from "./contracts/runner.js";
import { adoptChains } from "./fork/adopt.js";
import { Caveats } from "./fork/caveats.js";
import { type NetworkCall, type Repetition, repeatCall } from "./fork/repeat-call.js";
import type { PrefundedAccount } from "./keys/accounts.js";
import type { ChainSeed } from "./keys/keyring.js";
import { OriginKeys } from "./keys/origin-keys.js";
import { CascadeRunner } from "./settlement/cascade-runner.js";
import { type Simulation, simulateAction, simulateCall } from "./settlement/dry-run.js";
import { Emitter, type Submission } from "./settlement/emitter.js";
import { faucetPayment, originKeyAnnouncement } from "./settlement/network-transactions.js";
import { Pool } from "./settlement/pool.js";
import { codeReplacement } from "./settlement/replace-code.js";
import { Schedule } from "./settlement/schedule.js";
import { type Sender, Signer } from "./settlement/signer.js";
import { Changes } from "./time/changes.js";
import { Heartbeat } from "./time/heartbeat.js";
import { Oracle, type OracleUpdate, type SeriesPoint } from "./time/oracle.js";
import { type Destination, type JumpOptions, type JumpResult, TimeTravel } from "./time/time-travel.js";
import type { Trace } from "./trace/entry.js";
import { Tally } from "./trace/tally.js";
import { noObservations } from "./trace/trace-builder.js";
import type { TraceLog } from "./trace/trace-log.js";
import { setBalance, setState } from "./workspace/cheats.js";
import type { ClockMode, ClockState } from "./workspace/clock.js";
import { writeDump } from "./workspace/dump.js";
import type { EngineEvents, Events, JumpProgress } from "./workspace/events.js";
import { type BlockReference, type Bookmark, History, type SnapshotInfo } from "./workspace/history.js";
import { RequestWarnings } from "./workspace/notes.js";
import type { EngineOptions } from "./workspace/options.js";
import { changeSettings, type SettingChanges, type Settings } from "./workspace/settings.js";
import { Workspace } from "./workspace/workspace.js";

/**
 * The node. Reads are synchronous and never wait. Changes take turns; each resolves when all that it set off has
 * settled and is committed, and one that throws a `DevnodeError` has changed nothing. Times are Unix seconds.
 */
export class Engine {
  /** For reading only: every change goes through a method of the engine. */
  readonly store: Store;
  readonly chains: ChainBrowser;
  readonly fork: Fork | undefined;
  readonly events: Events;
  readonly accounts: readonly PrefundedAccount[];
  readonly traces: Pick<TraceLog, "ofTransaction" | "ofEntry" | "activity">;
  readonly coverage: Coverage;
  readonly failedReads: Omit<FailedReads, "add">;
  readonly costs: Pick<Costs, "report" | "clear">;
  readonly pool: Pick<Pool, "size" | "isEmpty" | "get" | "list">;
  readonly schedule: Pick<Schedule, "next" | "upcoming" | "watchingOracle">;
  readonly oracle: Pick<Oracle, "price" | "priceAt" | "history" | "coming">;

  private readonly workspace: Workspace;
  private readonly runner: Runner;
  private readonly originKeys: OriginKeys;
  private readonly signer: Signer;
  private readonly emitter: Emitter;
  private readonly timers: Schedule;
  private readonly prices: Oracle;
  private readonly travel: TimeTravel;
  private readonly history: History;
  private readonly requestWarnings: RequestWarnings;
  private readonly changes: Changes;
  private readonly cascades: CascadeRunner;

  /** Opens the workspace, or throws a `DevnodeError` that says why it cannot. */
  constructor(readonly options: EngineOptions = {}) {
    const workspace = new Workspace(options);
    const { store, chains, fork } = workspace;
    const pool = new Pool(store, chains);
    const schedule = new Schedule(store, chains);
    this.requestWarnings = new RequestWarnings(workspace);
    if (fork) adoptChains(fork, workspace, schedule, this.requestWarnings.hold);
    const caveats = fork && new Caveats(workspace, fork);
    this.workspace = workspace;
    this.runner = new Runner(workspace);
    this.originKeys = new OriginKeys(store);
    const cascades = new CascadeRunner(workspace, this.runner, schedule, this.originKeys, caveats?.of);
    this.signer = new Signer(store, chains, pool);
    this.emitter = new Emitter(workspace, cascades, pool);
    this.prices = new Oracle(workspace, cascades, schedule, this.signer);
    this.travel = new TimeTravel(workspace, schedule, cascades, this.emitter, this.prices, (work) => this.change(work));
    const heartbeat = new Heartbeat(
      () => this.settings,
      () => this.clockMode === "running" && schedule.next() !== undefined,
      (beat) => this.emit(beat).catch(this.reportUnlessClosing),
    );
    this.changes = new Changes(workspace, this.travel, heartbeat, this.requestWarnings);
    this.history = new History(workspace);
    this.cascades = cascades;
    this.store = store;
    this.chains = chains;
    this.fork = fork;
    this.events = workspace.events;
    this.accounts = workspace.accounts;
    this.traces = workspace.traces;
    this.coverage = this.runner.coverage;
    this.pool = pool;
    this.schedule = schedule;
    this.timers = schedule;
    this.failedReads = this.runner.failedReads;
    this.costs = this.runner.costs;
    this.oracle = this.prices;
    // What the last process left undone comes before any request.
    this.changes
      .inTurn(async () => {
        this.updateOldTimers();
        if (cascades.wasInterrupted) await cascades.resume();
        this.emitter.closeBlocks();
        await this.changes.catchUp();
        await this.drainIfAutomatic();
      })
      .catch((error: unknown) => this.events.emit("error", error));
  }

  now(): number {
    return toSeconds(this.workspace.clock.now());
  }

  get clockMode(): ClockMode {
    return this.workspace.clock.mode;
  }

  /** Whether its chain was made as it was opened. */
  get isNew(): boolean {
    return this.workspace.isNew;
  }

  get genesisTime(): number {
    return toSeconds(this.workspace.genesisTime);
  }

  get settings(): Settings {
    return this.workspace.settings;
  }

  feeFor(type: TransactionType): bigint {
    return this.options.fee === "none" ? 0n : feeFor(type);
  }

  /** The index to sign a chain's next transaction with, counting those in the pool. */
  nextIndex(chain: ChainSeed): number {
    return this.signer.nextIndex(chain);
  }

  /** Newest first. */
  snapshots(limit: number): SnapshotInfo[] {
    return this.history.list(limit);
  }

  jumpProgress(): JumpProgress | undefined {
    return this.travel.progress();
  }

  /**
   * Runs something that reads chains, on a fork as often as it lacks something. So it must change nothing before
   * its last read. What is fetched is committed, and its timers catch up, before the next try.
   */
  reading<T>(read: () => T | Promise<T>): T | Promise<T> {
    if (!this.fork) return read();
    const { changes } = this;
    const reading = () => untilFetched(read, () => changes.inTurn(() => changes.takeInFetched()));
    return changes.isBehind ? this.settled().then(reading) : reading();
  }

  /** Runs a public function. Throws `ContractFailure`, or the `DevnodeError` `no_transaction` or `no_contract`. */
  async read(address: Address, name: string, args: List | ValueMap, options: ReadOptions = {}): Promise<Value> {
    const { settings } = this;
    const seen = options.seen ?? noObservations();
    try {
      return await this.reading(() =>
        readFunction(this.workspace, this.runner, [address, name, args], { resolveLast: options.resolveLast, seen }),
      );
    } finally {
      // A function leaves no trace, so its warnings are recorded for a caller that does not take them.
      if (!options.seen) for (const warning of seen.warnings) void this.warn(warning, this.chains.genesisOf(address));
      // It has used up a mock, which a turn must commit.
      if (this.settings !== settings) this.settled().catch(() => {});
    }
  }

  simulate(transaction: Transaction, { actionOnly = false } = {}): Promise<Simulation[]> {
    return Promise.all(
      transaction.data.recipients.map((each) =>
        this.reading(() =>
          (actionOnly ? simulateAction : simulateCall)(this.workspace, this.runner, transaction, each),
        ),
      ),
    );
  }

  /** Runs a call of the forked network again, and holds its result against the network's. */
  repeatCall(found: NetworkCall): Promise<Repetition> {
    return this.change(async () => (await this.cascades.settle(({ context }) => repeatCall(context, found))).result);
  }

  /** A refusal is a result. It throws only `transaction_exists` and `pool_full`. */
  submit(transaction: Transaction): Promise<Submission> {
    return this.change(() => this.emitter.submit(transaction));
  }

  /** Signs at the sender's next index, and submits. A function makes the draft when its turn has come. */
  send(sender: Sender, draft: TransactionDraft | (() => TransactionDraft)): Promise<Submission> {
    return this.change(() =>
      this.emitter.submit(this.signer.sign(sender, typeof draft === "function" ? draft() : draft)),
    );
  }

  /** Sends transactions, all or none; only the last may call a contract. A refusal ends the list. */
  sendTogether(plan: () => readonly { sender: Sender; draft: TransactionDraft }[]): Promise<Submission[]> {
    return this.change(async () => {
      const submissions: Submission[] = [];
      for (const { sender, draft } of plan()) {
        const submission = await this.emitter.submit(this.signer.sign(sender, draft));
        if (submission.refusal)
          return [...submissions, { ...submission, trace: this.workspace.undoKeeping(submission.trace) }];
        submissions.push(submission);
      }
      return submissions;
    });
  }

  /** A transfer from the faucet, which never runs dry. */
  faucet(to: Address, amount = 100n * UNIT): Promise<Submission> {
    return this.change(() =>
      this.emitter.submit(faucetPayment(this.workspace, this.signer, to, amount, this.feeFor("transfer"))),
    );
  }

  /** Makes the network accept origin signatures by this key. Certificates are kept but not checked. */
  addOriginKey(publicKey: Hex, certificate: Hex = ""): Promise<Submission> {
    return this.change(async () => {
      if (this.originKeys.has(publicKey))
        throw new DevnodeError("origin_key_exists", `The origin key ${publicKey} is known already`);
      const submission = await this.emitter.validate(
        originKeyAnnouncement(this.signer, publicKey, certificate),
        "network",
      );
      if (submission.refusal) throw submission.refusal;
      this.originKeys.add(publicKey);
      this.emitter.closeBlocks();
      return submission;
    });
  }

  /** A microblock with all that waits in the pool, then `keyBlocks` key blocks. In a `race`, contracts answer last. */
  emit({ microblock = true, keyBlocks = 1, race = false } = {}): Promise<Submission[]> {
    return this.change(async () => {
      const submissions = microblock ? await (race ? this.emitter.race() : this.emitter.microblock()) : [];
      this.emitter.keyBlocks(keyBlocks);
      return submissions;
    });
  }

  /** Returns the addresses dropped: this one, and those that were signed to follow it. */
  drop(address: Address): Promise<Address[]> {
    return this.change(() => this.emitter.drop(address));
  }

  /** Tells the user, once, that the real node would treat a client's request otherwise. It never rejects. */
  warn(warning: Diagnostic, chain: Address = BURN_ADDRESS): Promise<void> {
    if (this.requestWarnings.has(warning, chain)) return Promise.resolve();
    return this.change(() => this.requestWarnings.record(warning, chain)).catch(this.reportUnlessClosing);
  }

  /** Turning auto-emit on emits what waits, which is returned. */
  configure(changes: SettingChanges | ((present: Settings) => SettingChanges)): Promise<Submission[]> {
    return this.change(() => {
      const { settings } = this.workspace;
      this.workspace.setSettings(changeSettings(settings, typeof changes === "function" ? changes(settings) : changes));
      return this.drainIfAutomatic();
    });
  }

  advanceTime(destination: Destination, options?: JumpOptions): Promise<JumpResult> {
    return this.travel.advance(destination, options);
  }

  /** Stops the jump under way at the time that it has reached. False if there is none. */
  cancelJump(): Promise<boolean> {
    return this.change(() => this.travel.cancel());
  }

  setClockMode(mode: ClockMode): Promise<void> {
    return this.change(() => {
      this.workspace.clock.setMode(mode);
      this.workspace.announceClock();
    });
  }

  /** Emits an oracle transaction. `traces` has its own, then one for each contract that watches the oracle. */
  publishOracle(update: OracleUpdate): Promise<{ tally: Tally; traces: Trace[] }> {
    return this.change(async () => {
      const traces = await this.prices.publish(update);
      this.emitter.closeBlocks();
      const tally = new Tally();
      for (const trace of traces) tally.add(trace);
      return { tally, traces };
    });
  }

  /** Replaces the prices to come; an empty series ends it. */
  followPrices(series: readonly SeriesPoint[]): Promise<void> {
    return this.change(() => {
      this.prices.follow(series);
      return this.travel.catchUp();
    });
  }

  setBalance(address: Address, amount: bigint, token: TokenId | null = null): Promise<void> {
    return this.change(() => setBalance(this.workspace, address, amount, token));
  }

  /** With `merge`, keys that are not given stay. */
  setState(address: Address, state: ValueMap, { merge = false } = {}): Promise<void> {
    return this.change(() => setState(this.workspace, address, state, merge));
  }

  /** Continues any chain with other code, whatever its conditions. Its state, funds and content stay. */
  setCode(address: Address, code: Code): Promise<Submission> {
    return this.change(async () => {
      const transaction = codeReplacement(this.workspace, this.chains.genesisOf(address), code);
      const submission = await this.emitter.validate(transaction, "network");
      this.emitter.closeBlocks();
      return submission;
    });
  }

  mockFunction(address: Address, name: string, result: Value): Promise<void> {
    return this.change(() => this.runner.functionMocks.set(this.chains.genesisOf(address), name, result));
  }

  clearFunctionMocks(address?: Address, name?: string): Promise<void> {
    return this.change(() => this.runner.functionMocks.clear(address && this.chains.genesisOf(address), name));
  }

  /** Returns the number by which an HTTP mock names the function. */
  addResponder(responder: Responder): Promise<number> {
    return this.change(() => this.runner.httpMocks.addResponder(responder));
  }

  /** Lets a tool follow every run of a script from now on; `{}` ends that. */
  watch(watching: Watching): void {
    this.runner.watching = watching;
  }

  snapshot(options?: { readonly lasting?: boolean }): Promise<number> {
    return this.change(() => this.history.snapshot(options));
  }

  /** The snapshot stays, and later ones are lost. */
  revert(id: number): Promise<void> {
    return this.goBack("revert", () => this.history.toSnapshot(id));
  }

  bookmark(from?: Bookmark): Promise<Bookmark> {
    return this.change(() => this.history.bookmark(from));
  }

  /** As `revert`, but also to a bookmark that an earlier revert has left behind, if it has a `way`. */
  goTo(bookmark: Bookmark): Promise<void> {
    return this.goBack("revert", () => this.history.toBookmark(bookmark));
  }

  rollback(block: BlockReference): Promise<void> {
    return this.goBack("rollback", () => this.history.toBlock(block));
  }

  reset(): Promise<void> {
    return this.goBack("reset", () => this.history.toStart());
  }

  /** Writes the workspace as one portable file, which `loadDump` reads. */
  dump(file: string): Promise<void> {
    return this.change(() => {
      this.workspace.commit();
      writeDump(this.workspace, file);
    });
  }

  /** Resolves when all changes asked for so far are done, and all triggers due by now have fired. */
  settled(): Promise<void> {
    return this.change(() => {});
  }

  /** Finishes the changes asked for so far; a jump stops where it is. */
  close(): Promise<void> {
    return this.changes.close();
  }

  private goBack(cause: EngineEvents["revert"]["cause"], plan: () => () => void): Promise<void> {
    return this.changes.inTurn(async () => {
      const go = plan();
      this.travel.abandon();
      this.emitter.tellOfLost(cause, go);
      this.updateOldTimers(this.now());
      // Emitting what waited at that block would take the chain past it.
      if (cause === "rollback" && this.settings.autoEmit) this.emitter.emptyPool();
      await this.drainIfAutomatic();
    });
  }

  private updateOldTimers(now?: number): void {
    const { store } = this;
    const stored = () => Math.max(store.meta<ClockState>("clock")?.time ?? 0, store.blocks.top().timestamp);
    this.timers.updateOldTimers(() => now ?? toSeconds(stored()));
  }

  private async drainIfAutomatic(): Promise<Submission[]> {
    if (!this.settings.autoEmit || this.pool.isEmpty()) return [];
    const submissions = await this.emitter.microblock();
    this.emitter.keyBlocks(1);
    return submissions;
  }

  private change<T>(work: () => Promise<T> | T): Promise<T> {
    return this.changes.make(work);
  }

  private readonly reportUnlessClosing = (error: unknown): void => {
    if (!this.changes.isClosing) this.events.emit("error", error);
  };
}
