import type { AccountReference } from "./values.js";

export interface WalletAccount {
  readonly index: number;
  readonly name: string;
  readonly address: string;
}

export interface WalletState {
  readonly current: WalletAccount | null;
  readonly accounts: WalletAccount[];
  readonly mode: "approve" | "hold";
  readonly rejectNext: boolean;
  /** The requests that are held, oldest first. */
  readonly pending: {
    readonly id: number;
    readonly method: string;
    readonly origin: string;
    readonly summary: string;
  }[];
}

export interface WalletOptions {
  /** The account that dApps see. */
  readonly account?: AccountReference;
  /** "hold" keeps dApps' requests until they are approved or rejected. */
  readonly mode?: "approve" | "hold";
  readonly rejectNext?: boolean;
}

export interface WalletControls {
  /**
   * Reads the dev wallet's state, after changing what is given.
   *
   * @example await node.wallet({ account: bob, mode: "hold" });
   */
  wallet(options?: WalletOptions): Promise<WalletState>;
  /**
   * Approves a request that the wallet holds.
   *
   * @example await node.approveRequest((await node.wallet()).pending[0].id);
   */
  approveRequest(id: number): Promise<WalletState>;
  /**
   * Rejects a request that the wallet holds.
   *
   * @example await node.rejectRequest(id);
   */
  rejectRequest(id: number): Promise<WalletState>;
}
