import { labelOf } from "../../engine/trace/entry.js";
import type { Address } from "../../protocol/address.js";
import { identical, type List, type Value } from "../../protocol/value/value.js";

export interface TokenPayment {
  readonly token: Address;
  readonly tokenId: number;
  readonly amount: number;
}

/** What one account sends to one contract. */
export interface Payment {
  readonly from: Address;
  /** The name that the set-up gave it. */
  readonly contract: string;
  /** Tells apart the contracts that one hand-written step deploys, which share a name. */
  readonly address?: Address;
  readonly uco: number;
  readonly tokens: readonly TokenPayment[];
}

export interface Transfer extends Payment {
  readonly kind: "transfer";
}

/** As a payee: the contract's last transaction, which is its `contract.address`. */
export const LATEST = "latest";

export interface Call extends Payment {
  readonly kind: "call";
  readonly action: string | null;
  readonly args: List;
  /** Who gets the funds, if not the contract's genesis address. Some contracts ask that they be burnt. */
  readonly payee?: Address;
  /** Text, or data to be written as JSON. */
  readonly content: Value;
}

/** A race has a transaction for each call. A bundle has one for all, with the sender and the content of the first. */
export interface Calls {
  readonly kind: "race" | "bundle";
  readonly calls: readonly Call[];
}

export interface Jump {
  readonly kind: "jump";
  readonly seconds: number;
}

export interface Price {
  readonly kind: "price";
  readonly usd: number;
  readonly eur: number;
}

/** A step that a test wrote by hand. It draws `args` in their order, and what they lack from `seed`. */
export interface Custom {
  readonly kind: "custom";
  readonly name: string;
  readonly args: List;
  readonly seed: number;
}

export type Step = (Call | Transfer | Calls | Jump | Price | Custom) & {
  /** The ids that it made when it was last played: its calls' addresses or the contracts that it deployed, then those that it added to a state. */
  readonly made?: readonly string[];
};

export function callsOf(step: Step): readonly Call[] {
  return "calls" in step ? step.calls : step.kind === "call" ? [step] : [];
}

/** Its action, its name, or else its kind. */
export function sortOfStep(step: Step): string {
  return step.kind === "call" ? actionKey(step) : step.kind === "custom" ? step.name : step.kind;
}

/** Tells one action of one contract from all others. */
export function actionKey({
  contract,
  action,
  args,
}: Pick<Call, "contract" | "action"> & { args: { length: number } }) {
  return `${contract} ${labelOf(action, args.length)}`;
}

const areAllSame = <Item>(a: readonly Item[], b: readonly Item[], isSame: (a: Item, b: Item) => boolean) =>
  a.length === b.length && a.every((item, at) => isSame(item, b[at] as Item));

const isSameToken = (a: TokenPayment, b: TokenPayment) =>
  a.amount === b.amount && a.token === b.token && a.tokenId === b.tokenId;

function isSamePayment(a: Payment, b: Payment): boolean {
  const areSameEnds = a.uco === b.uco && a.contract === b.contract && a.from === b.from && a.address === b.address;
  return areSameEnds && areAllSame(a.tokens, b.tokens, isSameToken);
}

/** Whether two steps do the same, whichever ids they made. */
export function isSameStep(a: Step, b: Step): boolean {
  if (a === b || a.kind !== b.kind) return a === b;
  switch (a.kind) {
    case "call": {
      const { action, payee, args, content } = b as Call;
      const isSameCall = a.action === action && a.payee === payee && isSamePayment(a, b as Call);
      return isSameCall && identical(a.args, args) && identical(a.content, content);
    }
    case "transfer":
      return isSamePayment(a, b as Transfer);
    case "race":
    case "bundle":
      return areAllSame(a.calls, (b as Calls).calls, isSameStep);
    case "jump":
      return a.seconds === (b as Jump).seconds;
    case "price":
      return a.usd === (b as Price).usd && a.eur === (b as Price).eur;
    case "custom":
      return a.name === (b as Custom).name && a.seed === (b as Custom).seed && identical(a.args, (b as Custom).args);
  }
}

/** A call is copied field by field, since spreading steps of several shapes is slow. */
export function withIds<Kind extends Step>(step: Kind, made: Step["made"]): Kind {
  if (step.kind !== "call") return { ...step, made };
  const { kind, from, contract, address, action, args, content, payee, uco, tokens } = step;
  return { kind, from, contract, address, action, args, content, payee, uco, tokens, made } satisfies Record<
    keyof Call | "made",
    unknown
  > as Kind;
}

export function changeCalls(step: Step, change: (call: Call) => Call): Step {
  return "calls" in step ? { ...step, calls: step.calls.map(change) } : step.kind === "call" ? change(step) : step;
}
