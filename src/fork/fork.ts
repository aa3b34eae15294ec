import type { Holdings, StoredOutput } from "../chain/holdings.js";
import { flowsOf } from "../chain/ledger.js";
import { BEFORE_HISTORY, ChainBrowser, type StoredTransaction } from "../chain/reader.js";
import type { Store } from "../chain/store/store.js";
import { unreadableState } from "../network/answer-shapes.js";
import type { UpstreamChain } from "../network/questions/chain.js";
import type { Instant } from "../network/questions/instant.js";
import type { AnswerSource } from "../network/source.js";
import { type Address, addressOf } from "../protocol/address.js";
import type { Balance, Output, Transaction, TransactionType } from "../protocol/transaction/transaction.js";
import type { Value, ValueMap } from "../protocol/value/value.js";
import { bisect } from "../support/bisect.js";
import { Answers } from "./answers.js";
import { ForkedNetwork, stateOf } from "./forked-network.js";
import type { ForkPoint } from "./point.js";

export interface Forking {
  readonly point: ForkPoint;
  readonly instant: Instant;
  readonly source: AnswerSource;
  readonly prefunded: ReadonlySet<Address>;
}

/** Lays a workspace's own chains over a network's past. Each read may throw `NotFetched`. */
export class Fork extends ChainBrowser {
  readonly point: ForkPoint;
  readonly network: ForkedNetwork;
  /** Hears of each of the network's chains, as its outputs are stored. */
  onChain: (genesis: Address, chain: UpstreamChain) => void = () => {};
  /** The address of the transaction that is being made here, which the network is not asked about. */
  private arriving: Address | undefined;
  private arrivingFrom: Address | undefined;

  constructor(
    private readonly own: ChainBrowser,
    private readonly store: Store,
    private readonly forking: Forking,
  ) {
    super();
    const { point, instant, source, prefunded } = forking;
    this.point = point;
    this.network = new ForkedNetwork(point, instant, new Answers(store, source), {
      isLocal: (address) => this.isLocal(address),
      isPrefunded: (address) => prefunded.has(address),
      genesisOf: (address) => this.genesisOf(address),
      load: (genesis, held, chain) =>
        store.beforeHistory(() => {
          store.outputs.insertOldest(genesis, held);
          this.onChain(genesis, chain);
        }),
    });
  }

  genesisOf(address: Address): Address {
    const own = this.own.genesisOf(address);
    return own !== address || address === this.arriving ? own : (this.network.chainWith(address) ?? address);
  }

  transaction(address: Address): StoredTransaction | undefined {
    return this.own.transaction(address) ?? (address === this.arriving ? undefined : this.network.transaction(address));
  }

  head(genesis: Address): StoredTransaction | undefined {
    return this.own.head(genesis) ?? this.network.head(genesis);
  }

  range(genesis: Address, first: number, last: number): StoredTransaction[] {
    return this.network.range(genesis, first, last).concat(this.own.range(genesis, first, last));
  }

  holdings(genesis: Address): Holdings {
    return this.loaded(genesis).holdings(genesis);
  }

  balance(genesis: Address): Balance {
    return this.loaded(genesis).balance(genesis);
  }

  override state(genesis: Address): ValueMap {
    const { state, stateOutput } = this.holdings(genesis);
    const chain = stateOutput ? undefined : this.network.chain(genesis);
    if (chain && !stateOf(chain)) throw unreadableState(genesis);
    return state;
  }

  uco(genesis: Address): bigint {
    return (this.forking.prefunded.has(genesis) ? this.own : this.loaded(genesis)).uco(genesis);
  }

  unspentPage(genesis: Address, limit: number, before?: number): StoredOutput[] {
    return this.loaded(genesis).unspentPage(genesis, limit, before);
  }

  foundBy(transaction: StoredTransaction): Output[] {
    if (transaction.seq !== BEFORE_HISTORY) return this.own.foundBy(transaction);
    return this.network.inputsAfter(addressOf(transaction.previousPublicKey));
  }

  countBefore(genesis: Address, timestamp: number): number {
    const head = this.network.head(genesis);
    if (!head || head.stamp.timestamp < timestamp)
      return Math.max(head?.position ?? 0, this.own.countBefore(genesis, timestamp));
    return bisect(head.position, (at) => (this.range(genesis, at, at)[0]?.stamp.timestamp ?? timestamp) < timestamp);
  }

  /** Without a type it has only the workspace's own, since a real node lists just those that it happens to keep. */
  page(limit: number, offset: number, type?: TransactionType): StoredTransaction[] {
    if (!type) return this.own.page(limit, offset);
    const { found, total } = this.network.ofType(type, limit, offset);
    return found.concat(this.own.page(limit - found.length, Math.max(0, offset - total), type));
  }

  /** Reads all that validation will, apart from contracts' own reads. */
  override prepareFor(transaction: Transaction, sender?: Address): void {
    const { movements, minted } = flowsOf(transaction, transaction.address);
    const previous = addressOf(transaction.previousPublicKey);
    [this.arriving, this.arrivingFrom] = [undefined, sender];
    // An address that was signed at an index which is used already may be the network's.
    const last = sender ? undefined : this.last(previous);
    if (!last || last.address === previous || this.store.aliases.get(previous)) this.arriving = transaction.address;
    this.transaction(transaction.address);
    for (const { address } of transaction.data.recipients) if (address !== this.arriving) this.last(address);
    for (const { to } of movements) this.genesisOf(to);
    if (minted[0]) this.transaction(minted[0].tokenAddress);
  }

  /** The chain that a transaction of the workspace continues, also while a contract's is being validated. */
  ownChainWith(address: Address): Address | undefined {
    const stored = this.own.transaction(address);
    if (stored) return stored.position > 0 ? stored.genesis : undefined;
    return address === this.arriving ? this.arrivingFrom : undefined;
  }

  /** The keys in a field of a contract's state that the network may have as other than the text that it gave. */
  doubtfulKeys(genesis: Address, field: Value): ReadonlySet<Value> | undefined {
    const chain = this.network.chain(genesis);
    return chain && stateOf(chain)?.doubtful.get(field);
  }

  /** The network's last transaction of the chain that an address of the workspace's own making stands for. */
  headBehind(alias: Address): StoredTransaction | undefined {
    const genesis = this.store.aliases.get(alias);
    return genesis === undefined ? undefined : this.network.head(genesis);
  }

  /** Says that a chain is the workspace's own, whatever the network has at its address. */
  keepLocal(genesis: Address): void {
    if (!this.isLocal(genesis)) this.store.setMeta(`fork local ${genesis}`, true);
  }

  close(): void {
    this.forking.source.upstream.close();
  }

  private isLocal(address: Address): boolean {
    return this.store.meta(`fork local ${address}`) === true || this.store.aliases.get(address) !== undefined;
  }

  /** The workspace, once it has what a chain held. */
  private loaded(genesis: Address): ChainBrowser {
    this.network.chain(genesis);
    return this.own;
  }
}
