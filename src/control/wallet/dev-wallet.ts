import type { Engine } from "../../engine/engine.js";
import { isAddress } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { type WalletAccount, walletAccounts } from "./accounts.js";

export type { WalletAccount };

export const WALLET_MODES = ["approve", "hold"] as const;
export type WalletMode = (typeof WALLET_MODES)[number];

export const MAX_PENDING_REQUESTS = 100;

/** A request that the real wallet would ask its user about. `origin` and `summary` hold a dApp's own text. */
export interface PendingRequest {
  readonly id: number;
  readonly method: string;
  readonly origin: string;
  readonly summary: string;
}

export interface WalletState {
  /** Null if no prefunded account has a seed. */
  readonly current: WalletAccount | null;
  readonly accounts: readonly WalletAccount[];
  readonly mode: WalletMode;
  readonly rejectNext: boolean;
  /** Oldest first. */
  readonly pending: readonly PendingRequest[];
}

interface Held {
  readonly request: PendingRequest;
  approve(): void;
  fail(error: unknown): void;
}

const rejected = () => new DevnodeError("user_rejected", "The dev wallet was told to reject it");
const closed = () => new DevnodeError("closed", "The wallet is closed");
const quote = (given: unknown) => JSON.stringify(String(given).slice(0, 140));

/**
 * The choices of a wallet's user: which account is in use, and what becomes of dApps' requests.
 * They are no part of the chain, so a revert leaves the account and the mode as they are.
 */
export class DevWallet {
  readonly accounts: readonly WalletAccount[];

  private current: WalletAccount | null;
  private mode: WalletMode = "approve";
  private rejectsNext = false;
  private lastId = 0;
  private isClosed = false;
  private readonly held = new Map<number, Held>();
  private readonly listeners = new Set<(state: WalletState) => void>();
  private readonly stopListening: () => void;

  constructor(readonly engine: Engine) {
    this.accounts = walletAccounts(engine.accounts);
    this.current = this.accounts[0] ?? null;
    this.stopListening = engine.events.on("revert", ({ cause }) => {
      const message = `A ${cause} of the chain ended the request before its approval`;
      this.endAll((held) => held.fail(new DevnodeError("reverted", message)));
    });
  }

  state(): WalletState {
    const { current, accounts, mode, rejectsNext } = this;
    const pending = [...this.held.values()].map(({ request }) => request);
    return { current, accounts, mode, rejectNext: rejectsNext, pending };
  }

  /** Takes an account's index, its name, or any address of its chain. */
  selectAccount(indexOrAddress: number | string): void {
    const given = String(indexOrAddress).trim();
    const digits = given.replace(/^0x/i, "").toUpperCase();
    const genesis = isAddress(digits) ? this.engine.chains.genesisOf(digits) : undefined;
    const account = this.accounts.find(
      ({ index, name, serviceName, address }) =>
        address === genesis || [String(index), name, serviceName].includes(given),
    );
    if (!account) {
      const range = `${this.accounts[0]?.index} to ${this.accounts.at(-1)?.index}`;
      const choice = this.current
        ? `give the index (${range}) or the address of a prefunded account that has a seed`
        : "no prefunded account has a seed";
      throw new DevnodeError("unknown_account", `The wallet has no account ${quote(given)}: ${choice}`);
    }
    if (account === this.current) return;
    this.current = account;
    this.changed();
  }

  /** Going back to "approve" approves the requests that are held. */
  setMode(mode: WalletMode): void {
    if (!WALLET_MODES.includes(mode)) {
      throw new DevnodeError("invalid_mode", `The wallet's mode is "approve" or "hold", not ${quote(mode)}`);
    }
    if (mode === this.mode) return;
    this.mode = mode;
    if (this.held.size > 0) this.endAll((held) => held.approve());
    else this.changed();
  }

  /** Rejects the next request that needs approval, in either mode. `false` takes that back. */
  rejectNext(reject = true): void {
    if (reject === this.rejectsNext) return;
    this.rejectsNext = reject;
    this.changed();
  }

  /** The request has its place in the engine's queue on return, so `engine.settled()` waits for it. */
  approve(id: number | string): void {
    this.take(id).approve();
    this.changed();
  }

  reject(id: number | string): void {
    this.take(id).fail(rejected());
    this.changed();
  }

  /** Returns the function that stops listening. */
  onChange(listener: (state: WalletState) => void): () => void {
    const own = (state: WalletState) => listener(state);
    this.listeners.add(own);
    return () => void this.listeners.delete(own);
  }

  /** Ends the requests that are held. */
  close(): void {
    this.isClosed = true;
    this.stopListening();
    this.endAll((held) => held.fail(closed()));
    this.listeners.clear();
  }

  /** Does `work` once the request is approved. `signal` withdraws a request whose dApp has gone. */
  async whenApproved<T>(asked: Omit<PendingRequest, "id">, signal: AbortSignal, given: () => Promise<T>): Promise<T> {
    const work = async () => this.engine.reading(given);
    if (this.isClosed) throw closed();
    signal.throwIfAborted();
    if (this.rejectsNext) {
      this.rejectNext(false);
      throw rejected();
    }
    if (this.mode === "approve") return work();
    if (this.held.size >= MAX_PENDING_REQUESTS) {
      const message = `${MAX_PENDING_REQUESTS} requests wait for approval already. Approve or reject some first.`;
      throw new DevnodeError("too_many_requests", message);
    }
    const id = ++this.lastId;
    const withdraw = () => {
      if (!this.held.has(id)) return;
      this.take(id).fail(signal.reason);
      this.changed();
    };
    signal.addEventListener("abort", withdraw);
    return new Promise<T>((resolve, fail) => {
      this.held.set(id, { request: { id, ...asked }, approve: () => resolve(work()), fail });
      this.changed();
    }).finally(() => signal.removeEventListener("abort", withdraw));
  }

  private take(id: number | string): Held {
    const held = this.held.get(Number(id));
    if (!held) {
      const others = this.held.size === 0 ? "none is held" : `those held are ${[...this.held.keys()].join(", ")}`;
      throw new DevnodeError("unknown_request", `The wallet holds no request ${quote(id)}: ${others}`);
    }
    this.held.delete(held.request.id);
    return held;
  }

  private endAll(end: (held: Held) => void): void {
    if (this.held.size === 0) return;
    for (const id of this.held.keys()) end(this.take(id));
    this.changed();
  }

  private changed(): void {
    for (const listener of [...this.listeners]) {
      try {
        listener(this.state());
      } catch (error) {
        this.engine.events.emit("error", error);
      }
    }
  }
}
