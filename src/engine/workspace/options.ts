import type { PrefundedAccount } from "../keys/accounts.js";
import type { ClockMode } from "./clock.js";
import type { ForkOptions } from "./fork-options.js";
import type { SettingChanges } from "./settings.js";

export interface EngineOptions {
  /** The workspace's SQLite file. Without one, the chain is in memory. */
  readonly file?: string;
  /** What a chain in memory starts from, as `readDump` gives it. */
  readonly bytes?: Buffer;
  /** The accounts of a new chain; ten default ones if absent. */
  readonly accounts?: readonly PrefundedAccount[];
  /** Sees the accounts of a workspace that exists, and may throw before anything in it changes. */
  readonly checkAccounts?: (held: readonly PrefundedAccount[]) => void;
  /** Unix seconds at which a new chain starts; now if absent. */
  readonly time?: number;
  /** If absent, as the workspace had it, or running. */
  readonly clock?: ClockMode;
  /** Refuse what the real node refuses. */
  readonly strict?: boolean;
  readonly fee?: "flat" | "none";
  /** What one run of a script may take. */
  readonly maxSteps?: number;
  /** Count the lines and branches that contracts run, from the start. */
  readonly coverage?: boolean;
  readonly fork?: ForkOptions;
  /** Laid over those that the workspace has. */
  readonly settings?: SettingChanges;
}
