import type { Address } from "../protocol/address.js";
import type { Balance, Output } from "../protocol/transaction/transaction.js";
import { ValueMap } from "../protocol/value/value.js";
import { assetKey, balanceOf, compareAssets, type Funds, tokenOf } from "./assets.js";

/** Ids rise with age, so they order outputs that a stopped clock gives one timestamp. */
export type StoredOutput = Output & { readonly id: number };
export type StoredFunds = Funds & { readonly id: number };

/**
 * A chain's unspent outputs, arranged so that a transaction looks only at those that it needs. All that came with a
 * call is locked until the contract answers that call; the rest is free.
 */
export class Holdings {
  private readonly all = new Map<number, StoredOutput>();
  private readonly bySource = new Map<Address, Set<StoredOutput>>();
  private readonly calls = new Map<Address, StoredOutput>();
  private readonly freeFunds = new Map<string, Set<StoredFunds>>();
  private readonly scattered = new Set<string>();
  private freeCount = 0;
  private freeIdSum = 0;
  private knownBalance: Balance | undefined;
  private knownTotal: Balance | undefined;
  /** Locked or free. */
  uco = 0n;
  stateOutput: Extract<StoredOutput, { type: "state" }> | undefined;

  /** `outputs` come oldest first. */
  constructor(outputs: readonly StoredOutput[]) {
    for (const output of outputs) this.add(output);
  }

  get size(): number {
    return this.all.size;
  }

  get state(): ValueMap {
    return this.stateOutput?.state ?? ValueMap.EMPTY;
  }

  /** Of the free funds: what a contract sees. */
  get balance(): Balance {
    this.knownBalance ??= balanceOf(this.allFreeFunds());
    return this.knownBalance;
  }

  /** Locked or free, with the tokens in order. */
  get total(): Balance {
    this.knownTotal ??= { uco: this.uco, tokens: balanceOf(this.outputs()).tokens.toSorted(compareAssets) };
    return this.knownTotal;
  }

  /** It changes when the free outputs do. */
  get fingerprint(): string {
    return `${this.freeCount} ${this.freeIdSum}`;
  }

  /** Oldest first. */
  ids(): number[] {
    return [...this.all.keys()];
  }

  /** Oldest first. */
  outputs(): StoredOutput[] {
    return [...this.all.values()];
  }

  /** Oldest first. */
  waitingCalls(): StoredOutput[] {
    return [...this.calls.values()];
  }

  callFrom(caller: Address): StoredOutput | undefined {
    return this.calls.get(caller);
  }

  /** The funds that one transaction left here. */
  fundsFrom(source: Address): StoredFunds[] {
    return [...(this.bySource.get(source) ?? [])].filter((output) => "amount" in output);
  }

  freeFundsOf(asset: string): Iterable<StoredFunds> {
    return this.freeFunds.get(asset) ?? [];
  }

  /** The assets that are free in more than one output. */
  scatteredAssets(): Iterable<string> {
    return this.scattered;
  }

  add(output: StoredOutput): void {
    const { id, from } = output;
    this.knownTotal = undefined;
    const siblings = this.bySource.get(from) ?? new Set();
    if (output.type === "call") {
      for (const sibling of siblings) this.setFree(sibling, false);
      this.calls.set(from, output);
    }
    if (output.type === "state") this.stateOutput = output;
    if (output.type === "UCO") this.uco += output.amount;
    if (!this.calls.has(from)) this.setFree(output, true);
    this.all.set(id, output);
    this.bySource.set(from, siblings.add(output));
  }

  remove(id: number): void {
    const output = this.all.get(id);
    if (!output) return;
    const siblings = this.bySource.get(output.from) as Set<StoredOutput>;
    this.knownTotal = undefined;
    this.all.delete(id);
    siblings.delete(output);
    if (siblings.size === 0) this.bySource.delete(output.from);
    if (output.type === "UCO") this.uco -= output.amount;
    if (output === this.stateOutput) this.stateOutput = undefined;
    if (!this.calls.has(output.from)) this.setFree(output, false);
    if (output.type !== "call") return;
    this.calls.delete(output.from);
    for (const sibling of siblings) this.setFree(sibling, true);
  }

  private allFreeFunds(): StoredFunds[] {
    const all = [];
    for (const funds of this.freeFunds.values()) for (const output of funds) all.push(output);
    return all;
  }

  private setFree(output: StoredOutput, isFree: boolean): void {
    this.freeCount += isFree ? 1 : -1;
    this.freeIdSum += isFree ? output.id : -output.id;
    if (!("amount" in output)) return;
    const asset = assetKey(tokenOf(output));
    const funds = this.freeFunds.get(asset) ?? new Set();
    if (isFree) funds.add(output);
    else funds.delete(output);
    if (funds.size > 0) this.freeFunds.set(asset, funds);
    else this.freeFunds.delete(asset);
    if (funds.size > 1) this.scattered.add(asset);
    else this.scattered.delete(asset);
    this.knownBalance = undefined;
  }
}
