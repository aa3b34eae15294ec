import type { StoredOutput } from "../../../chain/holdings.js";
import { unspentNewestFirst } from "../../../chain/output-order.js";
import type { ChainBrowser } from "../../../chain/reader.js";
import type { Address } from "../../../protocol/address.js";
import { ByteWriter } from "../../../protocol/bytes.js";
import { sha256Hex } from "../../../protocol/crypto/hash.js";
import type { Output } from "../../../protocol/transaction/transaction.js";
import type { Hex } from "../../../support/hex.js";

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
export function unspentOutputs(
  chains: ChainBrowser,
  owner: Address,
  limit: number,
  after?: Hex | null,
): StoredOutput[] {
  const page: StoredOutput[] = [];
  let hasStarted = !after;
  for (const output of unspentNewestFirst(chains, owner)) {
    if (!hasStarted) hasStarted = hashOf(output) === after;
    else if (page.push(output) >= limit) break;
  }
  return page;
}
