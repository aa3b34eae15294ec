import type { Address } from "../protocol/address.js";
import type { Output } from "../protocol/transaction/transaction.js";
import { assetKey, compareAssets, tokenOf } from "./assets.js";
import { FORKED_SEQ } from "./fork/fork.js";
import type { StoredOutput } from "./holdings.js";
import type { Store } from "./store/store.js";

// The order in which the real node lists outputs: by time, then by type. Here, arrival stands for time.

const BATCH = 100;
const TYPE_ORDER = { token: 0, UCO: 1, call: 2, state: 3 };

function compareSiblings(a: Output, b: Output): number {
  return TYPE_ORDER[a.type] - TYPE_ORDER[b.type] || compareAssets(tokenOf(b), tokenOf(a));
}

/** Takes outputs newest first, and orders those that one transaction made. */
function* inOutputOrder(outputs: Iterable<StoredOutput>): Generator<StoredOutput> {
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

function* inBatches({ outputs }: Store, owner: Address): Generator<StoredOutput> {
  let batch = outputs.unspentPage(owner, BATCH);
  for (; batch.length === BATCH; batch = outputs.unspentPage(owner, BATCH, batch.at(-1)?.id)) yield* batch;
  yield* batch;
}

/** `owner` is a genesis address. It reads no further than its caller does. */
export function unspentNewestFirst(store: Store, owner: Address): Iterable<StoredOutput> {
  return inOutputOrder(inBatches(store, owner));
}

/**
 * What the transaction after this address found or, while there is none, what the chain holds. As on the real node,
 * only the first is paged, and an input counts as unspent while the chain holds any output of its type and source.
 */
export function inputsAt(
  store: Store,
  address: Address,
  { offset = 0, limit = 0 } = {},
): { output: Output; isSpent(): boolean }[] {
  const at = store.transactions.byAddress(address);
  const genesis = store.genesisOf(address);
  const position = (at?.position ?? 0) + 1;
  const [next] = store.transactions.range(at?.genesis ?? address, position, position);
  if (!next) return [...unspentNewestFirst(store, genesis)].map((output) => ({ output, isSpent: () => false }));
  const kindOf = (output: Output) => `${output.from} ${output.type} ${assetKey(tokenOf(output))}`;
  const forked = next.seq === FORKED_SEQ ? store.fork?.inputsAfter(address) : undefined;
  const own = [...inOutputOrder(next.foundOutputs.map((id) => store.outputs.byId(id)).reverse())];
  // Outputs of one source arrive together, so a twin is among those found.
  const unspent = forked ? store.outputs.unspent(genesis) : own.filter(({ id }) => !store.outputs.isSpent(id));
  const unspentKinds = new Set(unspent.map(kindOf));
  return (forked ?? own)
    .slice(offset, limit ? offset + limit : undefined)
    .map((output) => ({ output, isSpent: () => !unspentKinds.has(kindOf(output)) }));
}
