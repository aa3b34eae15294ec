import type { Address } from "../protocol/address.js";
import type { Hex } from "../support/hex.js";

/** What a workspace keeps of where it came from. */
export interface ForkPoint {
  readonly origin: string;
  /** Tells it from other networks at its origin. The first forks did not keep it. */
  readonly network?: string;
  /** Unix seconds. All of that second belongs to the forked network, unless it is cut `before` a transaction. */
  readonly time: number;
  readonly before?: Address | undefined;
  /** Whether the origin alone will not do as its URL. */
  readonly hasSecrets: boolean;
  /** Of the network's storage nonce, for which its contracts' seeds are encrypted. */
  readonly storageKey: Hex;
  readonly price: { readonly usd: number; readonly eur: number; readonly time: number } | null;
}
