import type { ContractSummary } from "./contract.js";
import type { Warning } from "./outcomes.js";
import type { ReplayControls } from "./replay.js";
import type { Explanation, Trace, TraceEntry } from "./trace.js";
import type {
  AccountReference,
  Addressable,
  Amount,
  Page,
  PageOptions,
  TokenBalance,
  Transfer,
  Value,
} from "./values.js";

export interface Settings {
  readonly autoEmit: boolean;
  /** Seconds of system time; 0 is off. */
  readonly microblockInterval: number;
  readonly keyBlockInterval: number;
  readonly httpNetwork: boolean;
}

export interface Status extends Settings {
  readonly height: number;
  readonly topHash: string;
  readonly time: number;
  readonly clock: "running" | "manual";
  readonly poolSize: number;
}

export interface Info {
  /** Of devnode. */
  readonly version: string;
  /** Of the Archethic node that it follows. */
  readonly nodeVersion: string;
  readonly protocolVersion: number;
  readonly genesisHash: string;
  readonly genesisTime: number;
  readonly strict: boolean;
  readonly fee: Amount;
  readonly persistent: boolean;
  /** The origin of the network that is forked, and the instant. */
  readonly fork?: { readonly url: string; readonly time: number };
}

export interface ChainSummary {
  /** The genesis address. */
  readonly address: string;
  readonly balance: Amount;
  readonly tokens: TokenBalance[];
  readonly length: number;
  readonly lastAddress: string | null;
  readonly isContract: boolean;
}

export interface Block {
  readonly hash: string;
  readonly kind: "key" | "micro";
  readonly height: number;
  readonly time: number;
  readonly previousHash: string | null;
  readonly transactionCount: number;
}

export type BlockReference = { readonly height: number } | { readonly hash: string };

export interface TransactionSummary {
  readonly address: string;
  readonly type: string;
  /** The sender's genesis address. */
  readonly from: string;
  readonly transfers: Transfer[];
  readonly calls: { readonly contract: string; readonly action: string | null }[];
}

export interface AcceptedTransaction extends TransactionSummary {
  /** From 1 along its chain; 0 if it was impersonated. */
  readonly index: number;
  readonly time: number;
  readonly fee: Amount;
}

export interface Output {
  readonly type: string;
  readonly from: string;
  readonly time: number;
  readonly amount?: Amount;
  readonly token?: string;
  readonly tokenId?: number;
  readonly state?: Record<string, Value>;
}

export interface TransactionDetails
  extends TransactionSummary,
    Partial<Omit<AcceptedTransaction, keyof TransactionSummary>> {
  readonly status: "accepted" | "pending" | "refused";
  /** As it was signed, in the form of JSON-RPC, with amounts in units of 10^-8. Absent if it was refused. */
  readonly signed?: Record<string, Value>;
  readonly block?: Omit<Block, "previousHash" | "transactionCount">;
  readonly stamp?: {
    readonly proofOfWork: string;
    readonly proofOfIntegrity: string;
    readonly consumedInputs: Output[];
    readonly unspentOutputs: Output[];
  };
  /** Why it was refused. */
  readonly explanation?: Explanation;
}

export interface ActivityOptions extends PageOptions {
  readonly kinds?: readonly ("transaction" | "refusal" | "trigger" | "log")[];
  /** Only what this chain sent or ran. */
  readonly account?: AccountReference;
}

/** Reading the chain. Times are Unix seconds. */
export interface Inspection extends ReplayControls {
  /**
   * The top of the chain, the pool and the settings.
   *
   * @example const { height, topHash } = await node.status();
   */
  status(): Promise<Status>;
  /**
   * What the node is and how it was started.
   *
   * @example const { version, strict } = await node.info();
   */
  info(): Promise<Info>;
  /**
   * As an account's `balance`, for any address.
   *
   * @example await node.balance("0000ab…", gold);
   */
  balance<Result extends Amount = number>(
    holder: AccountReference,
    token?: Addressable,
    tokenId?: number,
  ): Promise<Result>;
  /**
   * The UCO of every address that holds anything.
   *
   * @example const { items } = await node.balances();
   */
  balances(options?: PageOptions<string>): Promise<Page<{ address: string; balance: Amount }, string>>;
  /**
   * A chain's UCO after up to `points` of its transactions, oldest first, and now.
   *
   * @example await node.balanceHistory(poll, { points: 10 });
   */
  balanceHistory(holder: AccountReference, options?: { points?: number }): Promise<{ time: number; balance: Amount }[]>;
  /**
   * What the chain of an address holds, and how long it is.
   *
   * @example const { length, lastAddress } = await node.chain(alice);
   */
  chain(address: AccountReference): Promise<ChainSummary>;
  /**
   * A chain's transactions, newest first.
   *
   * @example const { items } = await node.transactions(poll, { limit: 5 });
   */
  transactions(chain: AccountReference, options?: PageOptions): Promise<Page<AcceptedTransaction>>;
  /**
   * A transaction that was accepted, is pending or was refused.
   *
   * @example const { signed } = await node.transaction(receipt);
   */
  transaction(address: Addressable): Promise<TransactionDetails>;
  /**
   * A chain's unspent outputs, newest first: funds, calls that wait, and state.
   *
   * @example const { items } = await node.unspent(poll);
   */
  unspent(chain: AccountReference, options?: PageOptions): Promise<Page<Output>>;
  /**
   * The transactions that wait to be emitted, in order of arrival.
   *
   * @example const { items } = await node.pool({ account: alice });
   */
  pool(options?: PageOptions & { readonly account?: AccountReference }): Promise<Page<TransactionSummary>>;
  /**
   * The blocks, newest first.
   *
   * @example const { items: [top] } = await node.blocks({ limit: 1 });
   */
  blocks(options?: PageOptions): Promise<Page<Block>>;
  /**
   * A block, with a page of its transactions. A height names a key block.
   *
   * @example const { transactions } = await node.block({ hash });
   */
  block(block: BlockReference, options?: PageOptions): Promise<Block & { transactions: Page<AcceptedTransaction> }>;
  /**
   * The contracts, the last deployed first.
   *
   * @example const { items } = await node.contracts();
   */
  contracts(options?: PageOptions): Promise<Page<ContractSummary>>;
  /**
   * The whole trace of a transaction, whoever sent it; of an entry's id; or the latest of an account or a contract.
   *
   * @example console.log(await node.trace(poll));
   */
  trace(of: Addressable | number): Promise<Trace>;
  /**
   * The entries of all traces, newest first, without the states of runs.
   *
   * @example const { items } = await node.activity({ kinds: ["refusal"] });
   */
  activity(options?: ActivityOptions): Promise<Page<TraceEntry & { readonly summary: string }>>;
  /**
   * Each warning in the traces that the node holds, once, and those of `read`s since history last went back.
   *
   * @example afterEach(async () => expect(await node.warnings()).toEqual([]));
   */
  warnings(): Promise<Warning[]>;
  /**
   * What an address, a block's hash or an account's index stands for.
   *
   * @example const { kind } = await node.search(address);
   */
  search(query: Addressable): Promise<{ kind: "transaction" | "contract" | "chain" | "block"; id: string }>;
}
