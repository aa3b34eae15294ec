import type { ChainReader, StoredTransaction } from "../../chain/reader.js";
import type { Store } from "../../chain/store/store.js";
import type { Cause, Contract } from "../../protocol/contract/contract.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { Execution } from "../../protocol/contract/host.js";
import type { Subject } from "../contracts/attempt.js";
import type { Runner } from "../contracts/runner.js";
import type { OriginKeys } from "../keys/origin-keys.js";
import type { Observations } from "../trace/entry.js";
import type { TraceBuilder } from "../trace/trace-builder.js";
import type { EngineOptions } from "../workspace/options.js";
import type { Calls } from "./calls.js";
import type { StaleIndexes } from "./stale-index.js";
import type { Stalls } from "./stalls.js";

/** Warnings about a run that only whoever knows the chain's past from before history can give. */
export type FindCaveats = (contract: StoredTransaction, cause: Cause) => Promise<Diagnostic[]>;

/** What validation and triggers work with while one cause settles. All of it happens at one instant. */
export interface SettlementContext {
  readonly store: Store;
  readonly chains: ChainReader;
  readonly options: EngineOptions;
  readonly runner: Runner;
  readonly calls: Calls;
  readonly stalls: Stalls;
  readonly staleIndexes: StaleIndexes;
  readonly originKeys: OriginKeys;
  readonly findCaveats: FindCaveats | undefined;
  readonly trace: TraceBuilder;
  /** Milliseconds. */
  readonly timestamp: number;
  execute<T>(subject: Subject, seen: Observations, action: (contract: Contract, execution: Execution) => T): Promise<T>;
}
