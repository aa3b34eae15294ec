import { LRUCache } from "lru-cache";
import { stateOutputs } from "../chain/contract-state.js";
import { NotFetched } from "../chain/not-fetched.js";
import { BEFORE_HISTORY, type StoredTransaction } from "../chain/reader.js";
import { isUnreadable, type UpstreamTransaction } from "../network/answer-shapes.js";
import { chainAt, type UpstreamChain } from "../network/questions/chain.js";
import type { Instant } from "../network/questions/instant.js";
import { PAGE_SIZE } from "../network/questions/question.js";
import { inputsAfter, neighboursOf, pageOfType, placeOf, priceAt } from "../network/questions/questions.js";
import { transactionAt } from "../network/questions/transaction.js";
import type { Address } from "../protocol/address.js";
import type { Output, TransactionType } from "../protocol/transaction/transaction.js";
import { ValueMap } from "../protocol/value/value.js";
import { bisect } from "../support/bisect.js";
import type { Answers } from "./answers.js";
import { ChainHistory } from "./history.js";
import type { ForkPoint } from "./point.js";
import { type ReadState, withTrueKeys } from "./state-keys.js";

/** What a forked network needs to know of the workspace that is laid over it. */
export interface Overlay {
  /** Whether an address is the workspace's own, whatever the network has there. */
  isLocal(address: Address): boolean;
  isPrefunded(address: Address): boolean;
  genesisOf(address: Address): Address;
  /** Gets what a chain held, newest first, in the write that keeps its answer. */
  load(genesis: Address, held: Output[], chain: UpstreamChain): void;
}

const readStates = new WeakMap<UpstreamChain, ReadState>();

/** A chain's state as the network gave it, which may be unreadable. */
export const stateOutputOf = ({ state, last }: UpstreamChain) =>
  [state, ...(last?.stamp.unspentOutputs ?? [])].find((each) => each?.type === "state" && !isUnreadable(each)) ??
  last?.stamp.unspentOutputs.find(({ type }) => type === "state");

export function stateOf(chain: UpstreamChain): ReadState | undefined {
  const { exactState, last, hadOtherCode } = chain;
  if (exactState) return { state: exactState, doubtful: new Map() };
  const output = stateOutputOf(chain);
  if (output && isUnreadable(output)) return undefined;
  const given = output?.type === "state" ? output.state : ValueMap.EMPTY;
  // A module's state is JSON in any case.
  if (last?.transaction.data.contract) return { state: given, doubtful: new Map() };
  const read = readStates.get(chain) ?? withTrueKeys(given, hadOtherCode ? undefined : last?.transaction.data.code);
  readStates.set(chain, read);
  return read;
}

/** A network as it was at one instant, in the engine's terms. Each method may throw `NotFetched`. */
export class ForkedNetwork {
  private readonly histories = new LRUCache<Address, ChainHistory>({ max: 200 });

  constructor(
    private readonly point: ForkPoint,
    private readonly instant: Instant,
    private readonly answers: Answers,
    private readonly overlay: Overlay,
  ) {}

  /** The chain of a transaction. */
  chainWith(address: Address): Address | undefined {
    const place = this.place(address);
    return place?.exists ? place.genesis : undefined;
  }

  /** Undefined for an address that cannot be one of its chains. */
  chain(genesis: Address): UpstreamChain | undefined {
    const place = this.place(genesis);
    if (!place || place.exists) return undefined;
    const question = chainAt(this.instant, genesis, place.hasChain);
    const known = this.answers.find(question);
    if (known) return known.value;
    const isExpectedEmpty = this.overlay.isPrefunded(genesis) && !place.hasChain;
    throw new NotFetched(() => this.answers.fetch(question, isExpectedEmpty, (chain) => this.load(genesis, chain)));
  }

  head(genesis: Address): StoredTransaction | undefined {
    const chain = this.chain(genesis);
    return chain?.last ? this.asStored(chain.last, genesis, () => chain.length) : undefined;
  }

  /** Of an address that has one. */
  answerFor(address: Address, genesis: Address): UpstreamTransaction {
    const last = this.answers.find(chainAt(this.instant, genesis, true))?.value.last;
    return last?.transaction.address === address ? last : this.answers.need(transactionAt(address));
  }

  transaction(address: Address): StoredTransaction | undefined {
    const genesis = this.chainWith(address);
    if (!genesis) return undefined;
    return this.asStored(
      this.answerFor(address, genesis),
      genesis,
      () => this.history(genesis)?.positionOf(address) ?? 0,
    );
  }

  /** Between two positions, both included, as far as they are the network's. */
  range(genesis: Address, first: number, last: number): StoredTransaction[] {
    const [head, history] = [this.head(genesis), this.history(genesis)];
    if (!head || !history) return [];
    const start = Math.max(first, 1);
    const count = Math.min(last, head.position - 1) - start + 1;
    const earlier = this.answers
      .needAll(Array.from({ length: count }, (_, offset) => transactionAt(history.addressAt(start + offset))))
      .map((found, offset) => this.asStored(found, genesis, () => start + offset));
    return start <= head.position && last >= head.position ? [...earlier, head] : earlier;
  }

  /** What the transaction after this address found. */
  inputsAfter(address: Address): Output[] {
    return this.answers.need(inputsAfter(address));
  }

  /** Oldest first. Where they end, `total` says how many there are. */
  ofType(type: TransactionType, limit: number, offset: number): { found: StoredTransaction[]; total: number } {
    const page = (number: number) => this.answers.need(pageOfType(this.instant, type, number));
    const pages = Math.ceil((offset + limit) / PAGE_SIZE);
    const filled = page(pages).length > 0 ? pages : bisect(pages - 1, (number) => page(number).length > 0);
    const total = filled && (filled - 1) * PAGE_SIZE + page(filled).length;
    const addresses = Array.from({ length: Math.min(limit, total - offset) }, (_, at) => offset + at).map(
      (index) => page(Math.floor(index / PAGE_SIZE) + 1)[index % PAGE_SIZE] as Address,
    );
    this.answers.needAll<unknown>(addresses.flatMap((each) => [placeOf(this.instant, each), transactionAt(each)]));
    return { found: addresses.flatMap((address) => this.transaction(address) ?? []), total };
  }

  priceAt(time: number): ForkPoint["price"] {
    const { price } = this.point;
    return price === null || time >= price.time ? price : this.answers.need(priceAt(time));
  }

  private place(address: Address) {
    const question = placeOf(this.instant, address);
    const known = this.answers.find(question)?.value;
    if (known || this.overlay.isLocal(address)) return known;
    return this.answers.need(question, this.overlay.isPrefunded(address));
  }

  private load(genesis: Address, chain: UpstreamChain): void {
    const { inputs } = chain;
    // A prefunded account has the UCO that it was given, in place of any that the network has for it.
    const held = inputs.filter(
      ({ type }) => type !== "state" && (type !== "UCO" || !this.overlay.isPrefunded(genesis)),
    );
    const at = inputs.findIndex(({ type }) => type === "state");
    const source = inputs[at] ?? stateOutputOf(chain);
    const state = stateOf(chain)?.state;
    if (source && state) held.splice(Math.max(0, at), 0, ...stateOutputs(state, source.from, source.timestamp));
    this.overlay.load(genesis, held, chain);
  }

  private history(genesis: Address): ChainHistory | undefined {
    const chain = this.chain(genesis);
    if (!chain?.last) return undefined;
    const history =
      this.histories.get(genesis) ??
      new ChainHistory(genesis, chain.last.transaction.address, chain.length, (from, order) =>
        this.answers.need(neighboursOf(this.instant, genesis, from, order)),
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
    const { overlay } = this;
    return {
      ...transaction,
      stamp: {
        ...stamp,
        get recipients() {
          return transaction.data.recipients.map(({ address }) => overlay.genesisOf(address));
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
