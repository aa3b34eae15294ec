import type { ChainReader } from "../../chain/reader.js";
import { hasCode } from "../../chain/store/codes.js";
import type { Fork } from "../../fork/fork.js";
import type { Address } from "../../protocol/address.js";
import type { Diagnostic, SourceLocation } from "../../protocol/contract/diagnostic.js";
import { type ConditionCheck, ContractFailure } from "../../protocol/contract/failure.js";
import type {
  Execution,
  Host,
  HttpOutcome,
  HttpRequest,
  Meter,
  Observer,
  RunCost,
} from "../../protocol/contract/host.js";
import { ecDecrypt } from "../../protocol/crypto/encryption.js";
import type { Balance, Transaction, ValidatedTransaction } from "../../protocol/transaction/transaction.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import type { List, Value, ValueMap } from "../../protocol/value/value.js";
import type { Hex } from "../../support/hex.js";
import { seedOf } from "../keys/keyring.js";
import { storageNonce, storageNonceKey } from "../keys/node-keys.js";
import { clip, recordCheck } from "../trace/explain.js";
import { noObservations } from "../trace/trace-builder.js";
import type { EngineOptions } from "../workspace/options.js";
import type { Coverage } from "./coverage.js";
import { ForkWatcher } from "./fork-watcher.js";
import type { FunctionMocks } from "./function-mocks.js";
import type { HttpMocks, PlannedAnswer } from "./http-mocks.js";
import { hasStandInSeed, previousAddressOf, secretDiffers, withStandInSeed } from "./stand-in.js";

const MAX_LOGS = 200;
const MAX_LOG_LENGTH = 2000;
const MAX_WARNINGS = 20;
const MAX_COSTS = 10_000;
const MAX_HTTP_TEXT = 500;
/** A read of the chain costs about as much as this many simple operations. */
const STEPS_PER_READ = 100;

/** A contract as one execution sees it. */
export interface Subject {
  readonly genesis: Address;
  readonly transaction: Transaction;
  readonly state: ValueMap;
  readonly balance: Balance;
  /** Unix seconds. */
  readonly now: number;
  takeQueuedCalls?(): readonly ValidatedTransaction[];
}

/** Stops an execution at an HTTP request. It is no `Error`, so that nothing takes it for a failure. */
export class AnswersNeeded {}

/** What a tool follows runs with. */
export type Watching = Pick<Observer, "watcher" | "skipsCauses">;

/** What all executions of a node share. A replay gives those of its run's time. */
export interface Resources {
  readonly workspace: {
    readonly chains: ChainReader;
    readonly fork: Fork | undefined;
    readonly options: Pick<EngineOptions, "maxSteps" | "strict">;
  };
  readonly coverage: Pick<Coverage, "contractFor">;
  readonly httpMocks: Pick<HttpMocks, "plan">;
  readonly functionMocks: Pick<FunctionMocks, "resultOf">;
  readonly watching: Watching;
}

/** What the tries of one execution share. */
export interface Tries {
  /** Unix seconds, for the functions of other contracts. */
  readonly now: number;
  readonly isDryRun: boolean;
  /** For each round of requests so far, in the order asked. */
  readonly answers: PlannedAnswer[][];
}

/** One try at an execution: the world that it sees, and what was seen of it. */
export class Attempt implements Host, Observer {
  readonly seen = noObservations();
  readonly meter: Meter;
  watcher: Watching["watcher"];
  readonly skipsCauses: Watching["skipsCauses"];
  readonly costs: { cost: RunCost; subject: Subject }[] = [];
  /** By genesis address and name. */
  mockedResults?: Map<string, Value>;
  private readonly subjects = new Map<Address, Subject>();
  private httpRound = 0;
  private runsForked = false;

  constructor(
    private readonly resources: Resources,
    private readonly tries: Tries,
  ) {
    const { maxSteps, strict } = resources.workspace.options;
    this.meter = { steps: 0, depth: 0, httpCalls: 0, maxSteps, strict, realMicroseconds: 0, innermost: undefined };
    this.watcher = resources.watching.watcher;
    this.skipsCauses = resources.watching.skipsCauses;
  }

  execution(subject: Subject): Execution {
    const { genesis, state, balance, now, takeQueuedCalls = () => [] } = subject;
    this.subjects.set(genesis, subject);
    const { fork } = this.resources.workspace;
    const transaction = withStandInSeed(subject.transaction);
    const hasStandIn = fork !== undefined && hasStandInSeed(subject.transaction, genesis);
    this.runsForked ||= hasStandIn;
    if (fork) this.watcher ??= new ForkWatcher(fork, (warning) => this.warn(warning));
    const seed = () => {
      if (hasStandIn) this.warn(secretDiffers("what is made from the contract's seed"));
      return seedOf(transaction);
    };
    const { meter } = this;
    return {
      host: this,
      observer: this,
      meter,
      now,
      genesis,
      contract: transaction,
      state,
      balance,
      seed,
      takeQueuedCalls,
    };
  }

  private get chains() {
    this.meter.steps += STEPS_PER_READ;
    return this.resources.workspace.chains;
  }

  genesisAddress(address: Address): Address {
    return this.chains.genesisOf(address);
  }

  previousAddress(publicKey: Hex): Address {
    return previousAddressOf(publicKey, this.resources.workspace.fork);
  }

  lastAddress(address: Address): Address {
    return this.chains.last(address)?.address ?? address;
  }

  firstTransaction(address: Address): ValidatedTransaction | undefined {
    return this.chains.range(this.genesisAddress(address), 1, 1)[0];
  }

  lastTransaction(address: Address): ValidatedTransaction | undefined {
    return this.chains.last(address);
  }

  transaction(address: Address): ValidatedTransaction | undefined {
    return this.chains.transaction(address);
  }

  balance(address: Address): Balance {
    return this.chains.balance(this.genesisAddress(address));
  }

  callFunction(address: Address, name: string, args: List | ValueMap): Value {
    const { chains } = this;
    const genesis = chains.genesisOf(address);
    const mocked = this.resources.functionMocks.resultOf(genesis, name);
    if (mocked !== undefined) return this.noteMocked(genesis, name, mocked);
    const transaction = chains.head(genesis);
    if (!transaction || !hasCode(transaction.data)) {
      const reason = transaction ? "its last transaction has no code" : "its chain has no transaction";
      throw new ContractFailure("invalid_function_call", `There is no contract at ${address}: ${reason}`, {
        wireMessage: transaction ? '"No contract to parse"' : ":transaction_not_exists",
      });
    }
    const subject = {
      genesis,
      transaction,
      state: chains.state(genesis),
      balance: chains.balance(genesis),
    };
    const contract = this.resources.coverage.contractFor(transaction.data, genesis);
    return contract.callFunction(name, args, this.execution({ ...subject, now: this.tries.now }));
  }

  private noteMocked(contract: Address, name: string, value: Value): Value {
    this.mockedResults ??= new Map();
    this.mockedResults.set(`${contract}/${name}`, value);
    this.seen.mockedFunctions ??= [];
    const calls = this.seen.mockedFunctions;
    if (calls.length < MAX_LOGS) calls.push({ contract, name, value: inspectValue(value) });
    return value;
  }

  get storageNonce(): Buffer {
    return storageNonce();
  }

  get storageNoncePublicKey(): string {
    return storageNonceKey().publicKey;
  }

  decryptWithStorageNonce(cipher: Buffer): Buffer | undefined {
    if (this.runsForked) this.warn(secretDiffers("decrypting with the storage nonce"));
    return ecDecrypt(cipher, storageNonceKey());
  }

  http(requests: readonly HttpRequest[]): readonly HttpOutcome[] {
    const { answers: rounds, isDryRun } = this.tries;
    const round = this.httpRound++;
    rounds[round] ??= requests.map((request) => this.resources.httpMocks.plan(request, !isDryRun));
    const answers = rounds[round].filter((answer) => typeof answer !== "function");
    if (answers.length !== requests.length) throw new AnswersNeeded();
    return answers.map(({ outcome, mocked, nearest }, index) => {
      const { method, url, body } = requests[index] as HttpRequest;
      const request = { method, url: clip(url, MAX_LOG_LENGTH), body: body ? clip(body, MAX_LOG_LENGTH) : undefined };
      const result =
        "fault" in outcome
          ? { fault: outcome.fault, text: outcome.message }
          : { status: outcome.status, text: clip(outcome.body, MAX_HTTP_TEXT) };
      this.seen.http.push({ ...request, mocked, nearest, ...result });
      return outcome;
    });
  }

  log(value: Value, location?: SourceLocation): void {
    const { logs } = this.seen;
    if (logs.length > MAX_LOGS) return;
    const message = typeof value === "string" ? clip(value, MAX_LOG_LENGTH) : inspectValue(value, MAX_LOG_LENGTH);
    logs.push(
      logs.length < MAX_LOGS ? { message, line: location?.line } : { message: `(only ${MAX_LOGS} logs are kept)` },
    );
  }

  warn(warning: Diagnostic): void {
    const { warnings } = this.seen;
    const isKnown = warnings.some(
      ({ code, location }) =>
        code === warning.code && location?.line === warning.location?.line && location?.file === warning.location?.file,
    );
    if (!isKnown && warnings.length < MAX_WARNINGS) warnings.push(warning);
  }

  ran(cost: RunCost): void {
    const subject = this.subjects.get(cost.contract);
    if (subject && this.costs.length < MAX_COSTS) this.costs.push({ cost, subject });
  }

  checked(check: ConditionCheck): void {
    this.seen.checks.push(recordCheck(check));
  }
}
