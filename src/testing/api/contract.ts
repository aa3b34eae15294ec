import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { ContractInterface } from "../../protocol/contract/interface.js";
import type { Receipt } from "./outcomes.js";
import type { Observed } from "./trace.js";
import type { Addressable, Amount, Arguments, HasAddress, Sendable, TokenBalance, Value } from "./values.js";

/** The shape of what `devnode aci --format typescript` writes. */
export interface ContractTypes {
  actions: object;
  functions: object;
  state: object;
}

/** A contract whose calls are not checked. */
export interface Untyped {
  actions: Record<string, Arguments>;
  functions: Record<string, { args: Arguments; returns: unknown }>;
  state: Record<string, unknown>;
}

/** Arguments may be left out where none are needed. */
export type ArgumentsAnd<Args, Options> = [] extends Args
  ? [args?: Sendable<Args>, options?: Options]
  : [args: Sendable<Args>, options?: Options];

type FunctionName<Types extends ContractTypes> = keyof Types["functions"] & string;
type ResultOf<Signature> = Signature extends { returns: infer Result } ? Result : never;
type ReadParameters<Signature> = ArgumentsAnd<Signature extends { args: infer Args } ? Args : never, ReadOptions>;

export interface ReadOptions {
  /** A transaction of the contract's chain: runs the contract as it was then. */
  readonly at?: Addressable;
}

/** Whatever holds funds. In a string, in JSON and among a call's arguments, it is its address. */
export interface Chain extends HasAddress {
  /**
   * Its UCO, or how much it has of a token. A balance with more digits than a number holds is a decimal string: ask
   * for `balance<Amount>()` where that can happen.
   *
   * @example await alice.balance(); await alice.balance(gold); await alice.balance(cards, 2);
   */
  balance<Result extends Amount = number>(token?: Addressable, tokenId?: number): Promise<Result>;
  /**
   * All its tokens.
   *
   * @example const [{ symbol, amount }] = await alice.tokens();
   */
  tokens(): Promise<TokenBalance[]>;
}

export interface ContractSummary {
  readonly address: string;
  readonly kind: "script" | "wasm";
  readonly file?: string;
  /** How many transactions its chain has. */
  readonly length: number;
  readonly lastAddress: string;
  readonly lastTime: number;
  readonly balance: Amount;
}

export interface ScheduledTrigger {
  readonly time: number;
  readonly contract: string;
  readonly trigger:
    | { readonly kind: "interval"; readonly cron: string }
    | { readonly kind: "datetime"; readonly at: number };
}

export interface ContractDetails extends ContractSummary {
  readonly source?: string;
  /** The template that the source was filled in from. Lines in errors, traces and coverage are its lines. */
  readonly template?: string;
  readonly manifest?: Record<string, Value>;
  readonly warnings: Diagnostic[];
  readonly interface: ContractInterface;
  readonly state: Record<string, Value>;
  /** Of its last transaction. */
  readonly content: string;
  readonly tokens: TokenBalance[];
  readonly triggers: ScheduledTrigger[];
}

export interface Contract<Types extends ContractTypes = Untyped> extends Chain {
  /** For the compiler only. */
  readonly "~types"?: Types;
  /**
   * Runs a public function. It changes nothing and costs nothing.
   *
   * @example await poll.read("votes_for", ["yes"]);
   */
  read<Name extends FunctionName<Types>>(
    name: Name,
    ...rest: ReadParameters<Types["functions"][Name]>
  ): Promise<ResultOf<Types["functions"][Name]>>;
  /**
   * As `read`, with the logs, warnings, HTTP calls and steps of the run.
   *
   * @example const { value, logs } = await poll.traceRead("tally");
   */
  traceRead<Name extends FunctionName<Types>>(
    name: Name,
    ...rest: ReadParameters<Types["functions"][Name]>
  ): Promise<Observed & { readonly value: ResultOf<Types["functions"][Name]> }>;
  /**
   * Its state.
   *
   * @example const { votes } = await poll.state();
   */
  state(): Promise<Types["state"]>;
  /**
   * Its actions, triggers, public functions and state keys, with their types.
   *
   * @example const { actions } = await poll.interface();
   */
  interface(): Promise<ContractInterface>;
  /**
   * Its code, content, holdings and coming triggers.
   *
   * @example const { content, lastAddress } = await poll.details();
   */
  details(): Promise<ContractDetails>;
}

export interface DeployedContract<Types extends ContractTypes = Untyped> extends Contract<Types> {
  /** Of its own chain: `node.account(seed)` signs as its owner. */
  readonly seed: string;
  /** Of the deployment. */
  readonly receipt: Receipt;
}
