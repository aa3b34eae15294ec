import { LRUCache } from "lru-cache";
import type { Holdings, StoredOutput } from "../chain/holdings.js";
import { flowsOf } from "../chain/ledger.js";
import { NotFetched } from "../chain/not-fetched.js";
import { BEFORE_HISTORY, ChainBrowser, type StoredTransaction } from "../chain/reader.js";
import type { Store } from "../chain/store/store.js";
import type { UpstreamTransaction } from "../network/answer-shapes.js";
import { type Address, addressOf } from "../protocol/address.js";
import type { Balance, Output, Transaction, TransactionType } from "../protocol/transaction/transaction.js";
import { bisect } from "../support/bisect.js";
import type { Hex } from "../support/hex.js";
import { Answers } from "./answers.js";
import { ChainHistory } from "./history.js";
import { questionsAt } from "./questions.js";
import type { ForkSource } from "./source.js";

/** What a workspace keeps of where it came from. */
export interface ForkPoint {
  readonly origin: string;
  /** Unix seconds. All of that second belongs to the forked network. */
  readonly time: number;
  /** Whether the origin alone will not do as its URL. */
  readonly hasSecrets: boolean;
  /** Of the network's storage nonce, for which its contracts' seeds are encrypted. */
  readonly storageKey: Hex;
  readonly price: { readonly usd: number; readonly eur: number; readonly time: number } | null;
}

/** Lays a workspace's own chains over a network as it was at one instant. Each read may throw `NotFetched`. */
export class Fork extends ChainBrowser {
  private readonly answers: Answers;
  private readonly questions: ReturnType<typeof questionsAt>;
  private readonly histories = new LRUCache<Address, ChainHistory>({ max: 200 });
  /** The address of the transaction that is being made here, which the network is not asked about. */
  private arriving: Address | undefined;
  /** Hears of each chain that has a transaction, as its outputs are stored. */
  onChain: (head: StoredTransaction) => void = () => {};

  constructor(
    private readonly own: ChainBrowser,
    private readonly store: Store,
    readonly point: ForkPoint,
    private readonly source: ForkSource,
    private readonly prefunded: ReadonlySet<Address>,
  ) {
    super();
    this.answers = new Answers(store, source);
    this.questions = questionsAt(point.time);
  }

  /** Says that a chain is the workspace's own, whatever the network has at its address. */
  keepLocal(genesis: Address): void {
    if (!this.isLocal(genesis)) this.store.setMeta(`fork local ${genesis}`, true);
  }

  genesisOf(address: Address): Address {
    const own = this.own.genesisOf(address);
    return own === address ? (this.chainWith(address) ?? address) : own;
  }

  transaction(address: Address): StoredTransaction | undefined {
    const own = this.own.transaction(address);
    const genesis = own ? undefined : this.chainWith(address);
    if (!genesis) return own;
    const last = this.answers.find(this.questions.chain(genesis, true))?.value.last;
    const found = last?.transaction.address === address ? last : this.answers.need(this.questions.transaction(address));
    return this.asStored(found, genesis, () => this.historyOf(genesis)?.positionOf(address) ?? 0);
  }

  head(genesis: Address): StoredTransaction | undefined {
    return this.own.head(genesis) ?? this.forkedHead(genesis);
  }

  range(genesis: Address, first: number, last: number): StoredTransaction[] {
    const head = this.forkedHead(genesis);
    const start = Math.max(first, 1);
    const end = Math.min(last, head?.position ?? 0);
    const earlier = end === head?.position ? end - 1 : end;
    const history = this.historyOf(genesis) as ChainHistory;
    const addresses = Array.from({ length: earlier - start + 1 }, (_, offset) => history.addressAt(start + offset));
    return this.answers
      .needAll(addresses.map(this.questions.transaction))
      .map((found, offset) => this.asStored(found, genesis, () => start + offset))
      .concat(head && earlier < end && start <= end ? [head] : [], this.own.range(genesis, first, last));
  }

  holdings(genesis: Address): Holdings {
    return this.loaded(genesis).holdings(genesis);
  }

  balance(genesis: Address): Balance {
    return this.loaded(genesis).balance(genesis);
  }

  uco(genesis: Address): bigint {
    return (this.prefunded.has(genesis) ? this.own : this.loaded(genesis)).uco(genesis);
  }

  unspentPage(genesis: Address, limit: number, before?: number): StoredOutput[] {
    return this.loaded(genesis).unspentPage(genesis, limit, before);
  }

  foundBy(transaction: StoredTransaction): Output[] {
    if (transaction.seq !== BEFORE_HISTORY) return this.own.foundBy(transaction);
    return this.answers.need(this.questions.inputs(addressOf(transaction.previousPublicKey)));
  }

  countBefore(genesis: Address, timestamp: number): number {
    const head = this.forkedHead(genesis);
    if (!head || head.stamp.timestamp < timestamp)
      return Math.max(head?.position ?? 0, this.own.countBefore(genesis, timestamp));
    return bisect(head.position, (at) => (this.range(genesis, at, at)[0]?.stamp.timestamp ?? timestamp) < timestamp);
  }

  page(limit: number, offset: number, type?: TransactionType): StoredTransaction[] {
    return this.own.page(limit, offset, type);
  }

  /** Reads all that validation will, apart from contracts' own reads. */
  override prepareFor(transaction: Transaction, sender?: Address): void {
    const { movements, minted } = flowsOf(transaction, transaction.address);
    const previous = addressOf(transaction.previousPublicKey);
    this.arriving = undefined;
    // Only a chain's next address is sure to be new.
    if (sender || (this.last(previous)?.address ?? previous) === previous) this.arriving = transaction.address;
    this.transaction(transaction.address);
    for (const { address } of transaction.data.recipients) if (address !== this.arriving) this.last(address);
    for (const { to } of movements) this.genesisOf(to);
    if (minted[0]) this.transaction(minted[0].tokenAddress);
  }

  priceAt(time: number): ForkPoint["price"] {
    const { price } = this.point;
    return price === null || time >= price.time ? price : this.answers.need(this.questions.price(time));
  }

  close(): void {
    this.source.upstream.close();
  }

  private isLocal(address: Address): boolean {
    return this.store.meta(`fork local ${address}`) === true || this.store.aliases.get(address) !== undefined;
  }

  /** The chain of one of the network's transactions. */
  private chainWith(address: Address): Address | undefined {
    const place = address === this.arriving ? undefined : this.placeOf(address);
    return place?.exists ? place.genesis : undefined;
  }

  /** The workspace, once it has what a chain held. */
  private loaded(genesis: Address): ChainBrowser {
    this.chainOf(genesis);
    return this.own;
  }

  private forkedHead(genesis: Address): StoredTransaction | undefined {
    const chain = this.chainOf(genesis);
    return chain?.last ? this.asStored(chain.last, genesis, () => chain.length) : undefined;
  }

  private placeOf(address: Address) {
    const question = this.questions.place(address);
    const known = this.answers.find(question)?.value;
    return known ?? (this.isLocal(address) ? undefined : this.answers.need(question, this.prefunded.has(address)));
  }

  private chainOf(genesis: Address) {
    const place = this.placeOf(genesis);
    if (!place || place.exists) return undefined;
    const question = this.questions.chain(genesis, place.hasChain);
    const known = this.answers.find(question);
    if (known) return known.value;
    const isExpectedEmpty = this.prefunded.has(genesis) && !place.hasChain;
    throw new NotFetched(() =>
      this.answers.fetch(question, isExpectedEmpty, ({ last, inputs, state }) => {
        const stated = state ?? last?.stamp.unspentOutputs.find(({ type }) => type === "state");
        // A prefunded account has the UCO that it was given, in place of any that the network has for it.
        const held = inputs.filter(({ type }) => type !== "state" && (type !== "UCO" || !this.prefunded.has(genesis)));
        if (stated)
          held.splice(
            Math.max(
              0,
              inputs.findIndex(({ type }) => type === "state"),
            ),
            0,
            stated,
          );
        this.store.beforeHistory(() => {
          this.store.outputs.insertOldest(genesis, held);
          const head = this.forkedHead(genesis);
          if (head) this.onChain(head);
        });
      }),
    );
  }

  private historyOf(genesis: Address): ChainHistory | undefined {
    const chain = this.chainOf(genesis);
    if (!chain?.last) return undefined;
    const history =
      this.histories.get(genesis) ??
      new ChainHistory(genesis, chain.last.transaction.address, chain.length, (from, order) =>
        this.answers.need(this.questions.neighbours(genesis, from, order)),
      );
    this.histories.set(genesis, history);
    return history;
  }

  /** Its position and the chains that it called take further questions, which are asked only if somebody looks. */
  private asStored(
    { transaction, stamp }: UpstreamTransaction,
    genesis: Address,
    place: () => number,
  ): StoredTransaction {
    const genesisOf = (address: Address) => this.genesisOf(address);
    return {
      ...transaction,
      stamp: {
        ...stamp,
        get recipients() {
          return transaction.data.recipients.map(({ address }) => genesisOf(address));
        },
      },
      seq: BEFORE_HISTORY,
      storageKey: this.point.storageKey,
      genesis,
      get position() {
        return place();
      },
      codeId: null,
      foundOutputs: [],
    };
  }
}
