import { type Address, BURN_ADDRESS } from "../protocol/address.js";
import { UNIT } from "../protocol/amount.js";
import {
  isNetworkType,
  type Movement,
  type Output,
  type TokenBalance,
  type TokenId,
  type TransactionDraft,
  type TransactionType,
} from "../protocol/transaction.js";
import { assetKey, describeFunds, type Funds, fundsOutput, tokenOf } from "./assets.js";
import { readIssue } from "./token.js";

export const FLAT_FEE = UNIT;

/** A transaction that a call generates is free whatever its type. */
export function feeFor(type: TransactionType): bigint {
  return type === "keychain" || type === "keychain_access" || isNetworkType(type) ? 0n : FLAT_FEE;
}

/** What a transaction sends and mints. Addresses are as it wrote them. */
export interface Flows {
  readonly movements: readonly Movement[];
  readonly minted: readonly TokenBalance[];
}

export function flowsOf({ type, data }: TransactionDraft, address: Address): Flows {
  const issue = type === "token" ? readIssue(data.content, address) : undefined;
  return {
    movements: [
      ...data.ucoTransfers.map(({ to, amount }) => ({ to, amount, token: null })),
      ...data.tokenTransfers.map(({ to, amount, ...token }) => ({ to, amount, token })),
      ...(issue?.movements ?? []),
    ],
    minted: issue?.minted ?? [],
  };
}

/** One movement for each chain and asset, in the real node's order. */
export function resolveMovements(movements: readonly Movement[], genesisOf: (address: Address) => Address): Movement[] {
  const merged = new Map<string, Movement>();
  for (const { to: written, amount, token } of movements) {
    const to = genesisOf(written);
    const key = token ? `${to} ${token.tokenAddress} ${String(token.tokenId).padStart(16, "0")}` : to;
    merged.set(key, { to, token, amount: amount + (merged.get(key)?.amount ?? 0n) });
  }
  return [...merged.keys()].sort().map((key) => merged.get(key) as Movement);
}

interface Purse {
  readonly token: TokenId | null;
  /** Oldest first. */
  readonly inputs: Funds[];
  held: bigint;
  /** Undefined if the transaction sends none of it. */
  due?: bigint;
}

/** A transaction's funds, sorted by asset. */
export class Spending {
  private readonly purses = new Map<string, Purse>();

  constructor(
    inputs: readonly Output[],
    private readonly flows: Flows,
    fee: bigint,
    private readonly timestamp: number,
  ) {
    const minted = flows.minted.map((each) => fundsOutput(BURN_ADDRESS, timestamp, each.amount, each));
    for (const input of [...inputs, ...minted]) {
      if (!("amount" in input)) continue;
      const purse = this.purse(tokenOf(input));
      purse.inputs.push(input);
      purse.held += input.amount;
    }
    for (const { token, amount } of [{ token: null, amount: fee }, ...flows.movements]) {
      const purse = this.purse(token);
      if (token || amount > 0n) purse.due = (purse.due ?? 0n) + amount;
    }
  }

  private purse(token: TokenId | null): Purse {
    const key = assetKey(token);
    const purse = this.purses.get(key) ?? { token, inputs: [], held: 0n };
    this.purses.set(key, purse);
    return purse;
  }

  /** What is lacking, in words; undefined if nothing is. */
  shortfall(): string | undefined {
    for (const { token, held, due, inputs } of this.purses.values()) {
      if (due !== undefined && (due > held || inputs.length === 0)) {
        return `needs ${describeFunds(due, token)} and holds ${describeFunds(held, token)}`;
      }
    }
    return undefined;
  }

  /** The funds to consume, and the change that goes back to the chain. */
  settle(address: Address): { consumed: Output[]; created: Output[] } {
    const consumed: Output[] = [];
    const created: Output[] = [];
    const give = (token: TokenId | null, amount: bigint) => {
      if (amount <= 0n) return;
      const output = fundsOutput(address, this.timestamp, amount, token);
      if (token) created.push(output);
      else created.unshift(output);
    };
    for (const purse of this.purses.values()) {
      let change = -(purse.due ?? 0n);
      for (const input of inputsToConsume(purse)) {
        consumed.push(input);
        change += input.amount;
      }
      give(purse.token, change);
    }
    // As on the real node, a resupply that sends nothing is given here although it was just merged with what the
    // chain held, and so counts twice.
    for (const minted of this.flows.minted) if (this.purse(minted).due === undefined) give(minted, minted.amount);
    return { consumed, created };
  }
}

/** Several inputs of an asset are merged even if none is spent, but one that equals the change is left as it is. */
function inputsToConsume({ inputs, held, due }: Purse): readonly Funds[] {
  if (due === undefined) return inputs.length > 1 ? inputs : [];
  if (inputs.length === 1 || held === due) return inputs;
  const kept = inputs.find(({ amount }) => amount === held - due);
  return inputs.filter((input) => input !== kept);
}

/** The outputs that a contract may use: not those that came with a call which still waits. */
export function withoutWaitingCalls<T extends Output>(outputs: readonly T[]): T[] {
  const callers = new Set(outputs.filter(({ type }) => type === "call").map(({ from }) => from));
  return outputs.filter(({ from }) => !callers.has(from));
}
