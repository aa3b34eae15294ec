import type { Address } from "../protocol/address.js";
import type { Output } from "../protocol/transaction/transaction.js";
import { lazy } from "../support/lazy.js";
import { assetKey, compareAssets, tokenOf } from "./assets.js";
import type { StoredOutput } from "./holdings.js";
import type { ChainBrowser } from "./reader.js";

// The order in which the real node lists outputs: by time, then by type. Here, arrival stands for time.

const BATCH = 100;
const TYPE_ORDER = { token: 0, UCO: 1, call: 2, state: 3 };

function compareSiblings(a: Output, b: Output): number {
  return TYPE_ORDER[a.type] - TYPE_ORDER[b.type] || compareAssets(tokenOf(b), tokenOf(a));
}

/** Takes outputs newest first, and orders those that one transaction made. */
export function* inOutputOrder(outputs: Iterable<StoredOutput>): Generator<StoredOutput> {
  let siblings: StoredOutput[] = [];
  for (const output of outputs) {
    if (siblings[0]?.from !== output.from || siblings[0].timestamp !== output.timestamp) {
      yield* siblings.sort(compareSiblings);
      siblings = [];
    }
    siblings.push(output);
  }
  yield* siblings.sort(compareSiblings);
}

/**
 * A transaction's own outputs, in the order in which to store them. A resupply that counts twice leaves two of one
 * token, of which the real node lists the change first: so that must be the newer.
 */
export function inStoringOrder(outputs: readonly Output[]): readonly Output[] {
  const last = outputs.at(-1);
  const hasTwin = last?.type === "token" && outputs.some((each) => each !== last && compareSiblings(each, last) === 0);
  return hasTwin ? outputs.toReversed() : outputs;
}

function* inBatches(chains: ChainBrowser, owner: Address): Generator<StoredOutput> {
  let batch = chains.unspentPage(owner, BATCH);
  for (; batch.length === BATCH; batch = chains.unspentPage(owner, BATCH, batch.at(-1)?.id)) yield* batch;
  yield* batch;
}

/** `owner` is a genesis address. It reads no further than its caller does. */
export function unspentNewestFirst(chains: ChainBrowser, owner: Address): Iterable<StoredOutput> {
  return inOutputOrder(inBatches(chains, owner));
}

/**
 * What the transaction after this address found or, while there is none, what the chain holds. As on the real node,
 * only the first is paged, and an input counts as unspent while the chain holds any output of its type and source.
 */
export function inputsAt(
  chains: ChainBrowser,
  address: Address,
  { offset = 0, limit = 0 } = {},
): { output: Output; isSpent(): boolean }[] {
  const at = chains.transaction(address);
  const genesis = chains.genesisOf(address);
  const position = (at?.position ?? 0) + 1;
  const [next] = chains.range(at?.genesis ?? address, position, position);
  if (!next) return [...unspentNewestFirst(chains, genesis)].map((output) => ({ output, isSpent: () => false }));
  const kindOf = (output: Output) => `${output.from} ${output.type} ${assetKey(tokenOf(output))}`;
  const unspentKinds = lazy(() => new Set(chains.holdings(genesis).outputs().map(kindOf)));
  return chains
    .foundBy(next)
    .slice(offset, limit ? offset + limit : undefined)
    .map((output) => ({ output, isSpent: () => !unspentKinds().has(kindOf(output)) }));
}
