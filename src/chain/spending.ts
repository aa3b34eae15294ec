import { type Address, BURN_ADDRESS } from "../protocol/address.js";
import type { Movement, Output, TokenId } from "../protocol/transaction/transaction.js";
import { assetKey, compareAssets, describeFunds, type Funds, fundsOutput, tokenOf } from "./assets.js";
import type { Holdings, StoredFunds } from "./holdings.js";
import type { Flows } from "./ledger.js";

interface Purse {
  readonly token: TokenId | null;
  readonly inputs: (Funds | StoredFunds)[];
  held: bigint;
  /** Undefined if the transaction sends none of it. */
  due?: bigint;
}

const ageOf = (input: Funds | StoredFunds) => ("id" in input ? input.id : Number.MAX_SAFE_INTEGER);

/** Oldest first, but what a chain paid itself comes before that transaction's change. */
function compareInputs(a: Funds | StoredFunds, b: Funds | StoredFunds): number {
  const areSiblings = a.from === b.from && a.from !== BURN_ADDRESS;
  return areSiblings ? ageOf(b) - ageOf(a) : ageOf(a) - ageOf(b);
}

/** The assets that a transaction sends, mints or merges. It never looks at the others that its chain holds. */
export class Spending {
  private readonly purses = new Map<string, Purse>();

  /** `unlocked` are further funds that it may use: those that came with a call. */
  constructor(
    private readonly holdings: Holdings,
    unlocked: readonly Funds[],
    private readonly flows: Flows,
    private readonly fee: bigint,
    private readonly timestamp: number,
  ) {
    const minted = flows.minted.map((each) => fundsOutput(BURN_ADDRESS, timestamp, each.amount, each));
    for (const input of [...unlocked, ...minted]) addTo(this.purse(tokenOf(input)), input);
    for (const { token, amount } of [{ token: null, amount: fee }, ...flows.movements]) {
      const purse = this.purse(token);
      if (token || amount > 0n) purse.due = (purse.due ?? 0n) + amount;
    }
    for (const asset of holdings.scatteredAssets()) {
      const [first] = holdings.freeFundsOf(asset);
      this.purse(tokenOf(first as Funds));
    }
  }

  private purse(token: TokenId | null): Purse {
    const key = assetKey(token);
    let purse = this.purses.get(key);
    if (purse) return purse;
    purse = { token, inputs: [], held: 0n };
    for (const input of this.holdings.freeFundsOf(key)) addTo(purse, input);
    this.purses.set(key, purse);
    return purse;
  }

  /** What is lacking, in words; undefined if nothing is. */
  shortfall(): string | undefined {
    for (const purse of this.purses.values()) {
      const { token, held, due, inputs } = purse;
      if (due === undefined || (due <= held && inputs.length > 0)) continue;
      const [needed, free] = [describeFunds(due, token), describeFunds(held, token)];
      const locked = this.lockedBeside(purse);
      const counted = !token && this.fee > 0n ? " (the fee of 1 UCO is counted)" : "";
      if (locked === 0n) return `needs ${needed} and holds ${free}${counted}`;
      return `needs ${needed}${counted} and can spend ${free}. It holds another ${describeFunds(locked, token)}, which only its answer to a waiting call can spend: what came with that call, or its own change if it called itself`;
    }
    return undefined;
  }

  private lockedBeside({ token, inputs }: Purse): bigint {
    const usable = new Set<Funds>(inputs);
    return this.holdings
      .waitingCalls()
      .flatMap(({ from }) => this.holdings.fundsFrom(from))
      .filter((funds) => !usable.has(funds) && compareAssets(tokenOf(funds), token) === 0)
      .reduce((sum, { amount }) => sum + amount, 0n);
  }

  /** The funds to consume, and the change that goes back to the chain, each in the real node's order. */
  settle(address: Address): { consumed: Funds[]; created: Funds[] } {
    const consumed: Funds[] = [];
    const change: Funds[] = [];
    for (const purse of [...this.purses.values()].sort((a, b) => compareAssets(a.token, b.token))) {
      let left = -(purse.due ?? 0n);
      for (const input of inputsToConsume(purse)) {
        consumed.push(input);
        left += input.amount;
      }
      if (left > 0n) change.push(fundsOutput(address, this.timestamp, left, purse.token));
    }
    const uco = change[0]?.type === "UCO" ? change.splice(0, 1) : [];
    // As on the real node, a resupply that sends nothing is given here although it was just merged with what the
    // chain held, and so counts twice.
    const unsent = this.flows.minted.filter((minted) => this.purse(minted).due === undefined);
    const minted = unsent.map((each) => fundsOutput(address, this.timestamp, each.amount, each));
    return { consumed, created: [...uco, ...change.reverse(), ...minted] };
  }
}

function addTo(purse: Purse, input: Funds): void {
  purse.inputs.push(input);
  purse.held += input.amount;
}

/** Several inputs of an asset are merged even if none is spent, but one that equals the change is left as it is. */
function inputsToConsume({ inputs, held, due }: Purse): readonly Funds[] {
  inputs.sort(compareInputs);
  if (due === undefined) return inputs.length > 1 ? inputs : [];
  if (inputs.length === 1 || held === due) return inputs;
  const kept = inputs.find(({ amount }) => amount === held - due);
  return inputs.filter((input) => input !== kept);
}

/** The real node keeps only one of the outputs that a transaction leaves its own chain with the same name. */
export function twinName(output: Output | Movement): string {
  return "amount" in output
    ? `${output.amount} ${assetKey("token" in output ? output.token : tokenOf(output))}`
    : "state";
}
