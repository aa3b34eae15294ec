import type { StoredOutput } from "../../../chain/store/outputs.js";
import type { Store } from "../../../chain/store/store.js";
import type { Address } from "../../../protocol/address.js";
import { ByteWriter } from "../../../protocol/bytes.js";
import { sha256Hex } from "../../../protocol/hash.js";
import type { Output } from "../../../protocol/transaction.js";
import type { Hex } from "../../../support/hex.js";

const BATCH = 100;
const TYPE_ORDER = { token: 0, state: 1, call: 2, UCO: 3 };

function compareSiblings(a: Output, b: Output): number {
  if (a.type !== "token" || b.type !== "token") return TYPE_ORDER[a.type] - TYPE_ORDER[b.type];
  return a.tokenAddress === b.tokenAddress
    ? Number(b.tokenId) - Number(a.tokenId)
    : a.tokenAddress < b.tokenAddress
      ? 1
      : -1;
}

/** Takes outputs newest first, and puts those that one transaction made in the real node's order. */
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

function* newestFirst(store: Store, owner: Address): Generator<StoredOutput> {
  let batch = store.outputs.unspentPage(owner, BATCH);
  for (; batch.length === BATCH; batch = store.outputs.unspentPage(owner, BATCH, batch.at(-1)?.id)) yield* batch;
  yield* batch;
}

/** What `pagingOffset` names an output by. A state has none here, since its hash covers a bit-packed encoding. */
function hashOf(output: Output): Hex | undefined {
  if (output.type === "state") return undefined;
  const writer = new ByteWriter().hex(output.from).u64(BigInt(output.timestamp));
  if (output.type === "call") writer.u8(2);
  else if (output.type === "UCO") writer.u8(0).u8(0).varInt(output.amount);
  else writer.u8(0).u8(1).hex(output.tokenAddress).varInt(output.tokenId).varInt(output.amount);
  return sha256Hex(writer.finish());
}

/** Up to `limit` of an owner's outputs, after the one whose hash is given. */
export function unspentOutputs(store: Store, owner: Address, limit: number, after?: Hex | null): StoredOutput[] {
  const page: StoredOutput[] = [];
  let hasStarted = !after;
  for (const output of inOutputOrder(newestFirst(store, owner))) {
    if (!hasStarted) hasStarted = hashOf(output) === after;
    else if (page.push(output) >= limit) break;
  }
  return page;
}
