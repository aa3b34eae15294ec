import { LRUCache } from "lru-cache";
import type { Address } from "../../protocol/address.js";
import type { Output } from "../../protocol/transaction/transaction.js";
import type { Hex } from "../../support/hex.js";
import type { Store } from "../store/store.js";
import type { StoredTransaction } from "../store/transactions.js";
import type { UpstreamTransaction } from "./answer-shapes.js";
import { Answers } from "./answers.js";
import { ChainHistory } from "./history.js";
import { NotFetched } from "./not-fetched.js";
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

/** Forked transactions come before all of the workspace's own history. */
export const FORKED_SEQ = -1;

/** A network as it was at one instant, behind the store's reads. Each method may throw `NotFetched`. */
export class Fork {
  private readonly answers: Answers;
  private readonly questions: ReturnType<typeof questionsAt>;
  private readonly histories = new LRUCache<Address, ChainHistory>({ max: 200 });
  /** Addresses that are being made here, and so are not asked about. */
  readonly unborn = new Set<Address>();

  /** `onChain` hears of each chain that has a transaction, as its outputs are stored. */
  constructor(
    private readonly store: Store,
    readonly point: ForkPoint,
    private readonly source: ForkSource,
    private readonly prefunded: ReadonlySet<Address>,
    private readonly onChain: (head: StoredTransaction) => void,
  ) {
    this.answers = new Answers(store, source);
    this.questions = questionsAt(point.time);
  }

  /** Says that a chain is the workspace's own, whatever the network has at its address. */
  keepLocal(genesis: Address): void {
    if (!this.isLocal(genesis)) this.store.setMeta(`fork local ${genesis}`, true);
  }

  isPrefunded(address: Address): boolean {
    return this.prefunded.has(address);
  }

  /** The chain of a transaction. */
  genesisOf(address: Address): Address | undefined {
    const place = this.placeOf(address);
    return place?.exists ? place.genesis : undefined;
  }

  /** Makes sure that the store has what the chain held. */
  load(genesis: Address): void {
    this.chainOf(genesis);
  }

  length(genesis: Address): number {
    return this.chainOf(genesis)?.length ?? 0;
  }

  head(genesis: Address): StoredTransaction | undefined {
    const chain = this.chainOf(genesis);
    return chain?.last ? this.asStored(chain.last, genesis, () => chain.length) : undefined;
  }

  byAddress(address: Address): StoredTransaction | undefined {
    const genesis = this.genesisOf(address);
    if (!genesis) return undefined;
    const found = this.answers.need(this.questions.transaction(address));
    return this.asStored(found, genesis, () => this.historyOf(genesis)?.positionOf(address) ?? 0);
  }

  /** Between two positions, both included, as far as they are the network's. */
  range(genesis: Address, first: number, last: number): StoredTransaction[] {
    const count = Math.min(last, this.length(genesis)) - first + 1;
    const history = count > 0 ? this.historyOf(genesis) : undefined;
    if (!history) return [];
    const addresses = Array.from({ length: count }, (_, offset) => history.addressAt(first + offset));
    return this.answers
      .needAll(addresses.map(this.questions.transaction))
      .map((found, offset) => this.asStored(found, genesis, () => first + offset));
  }

  /** What the network's transaction after this address found. */
  inputsAfter(address: Address): Output[] {
    return this.answers.need(this.questions.inputs(address));
  }

  priceAt(time: number): ForkPoint["price"] {
    const { price } = this.point;
    return price === null || time >= price.time ? price : this.answers.need(this.questions.price(time));
  }

  forgetCaches(): void {
    this.answers.forgetCaches();
  }

  close(): void {
    this.source.upstream.close();
  }

  private isLocal(address: Address): boolean {
    return (
      this.unborn.has(address) ||
      this.store.meta(`fork local ${address}`) === true ||
      this.store.aliases.get(address) !== undefined
    );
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
          const head = this.head(genesis);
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
    const { store } = this;
    return {
      ...transaction,
      stamp: {
        ...stamp,
        get recipients() {
          return transaction.data.recipients.map(({ address }) => store.genesisOf(address));
        },
      },
      seq: FORKED_SEQ,
      genesis,
      get position() {
        return place();
      },
      codeId: null,
      foundOutputs: [],
    };
  }
}
