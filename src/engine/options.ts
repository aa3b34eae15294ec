import type { PrefundedAccount } from "./accounts.js";
import type { ClockMode } from "./clock.js";
import type { SettingChanges } from "./settings.js";

export interface EngineOptions {
  /** The workspace's SQLite file. Without one, the chain is in memory. */
  readonly file?: string;
  /** Ten default ones if absent. If given for a workspace that exists, they must be the ones that it has. */
  readonly accounts?: readonly PrefundedAccount[];
  /** Unix seconds at which a new chain starts; now if absent. */
  readonly time?: number;
  /** If absent, as the workspace had it, or running. */
  readonly clock?: ClockMode;
  /** Refuse what the real node refuses. */
  readonly strict?: boolean;
  readonly fee?: "flat" | "none";
  /** Count the lines and branches that contracts run, from the start. */
  readonly coverage?: boolean;
  /** Laid over those that the workspace has. */
  readonly settings?: SettingChanges;
}
