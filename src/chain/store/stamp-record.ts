import type { Address } from "../../protocol/address.js";
import { ByteReader, ByteWriter } from "../../protocol/bytes.js";
import { type Movement, toTokenId } from "../../protocol/transaction.js";
import type { Hex } from "../../support/hex.js";

/** A validation stamp as stored: its outputs are ids of rows, so that a state is kept only once. */
export interface StampRecord {
  readonly fee: bigint;
  readonly proofOfWork: Hex;
  readonly proofOfIntegrity: Hex;
  readonly movements: readonly Movement[];
  readonly recipients: readonly Address[];
  readonly created: readonly number[];
  readonly consumed: readonly number[];
  /** What the chain held when the transaction was validated, consumed or not. */
  readonly found: readonly number[];
}

const PROOF_OF_INTEGRITY_SIZE = 33;

export function encodeStamp(stamp: StampRecord): Buffer {
  const writer = new ByteWriter().varInt(stamp.fee).hex(stamp.proofOfWork).hex(stamp.proofOfIntegrity);
  writer.list(stamp.movements, ({ to, amount, token }) => {
    writer
      .hex(to)
      .varInt(amount)
      .u8(Number(token !== null));
    if (token) writer.hex(token.tokenAddress).varInt(token.tokenId);
  });
  writer.list(stamp.recipients, (address) => writer.hex(address));
  for (const ids of [stamp.created, stamp.consumed, stamp.found]) writer.list(ids, (id) => writer.varInt(id));
  return writer.finish();
}

export function decodeStamp(bytes: Buffer): StampRecord {
  const reader = new ByteReader(bytes);
  const ids = () => reader.list(() => reader.count());
  return {
    fee: reader.varInt(),
    proofOfWork: reader.publicKey(),
    proofOfIntegrity: reader.hex(PROOF_OF_INTEGRITY_SIZE),
    movements: reader.list(() => ({
      to: reader.address(),
      amount: reader.varInt(),
      token: reader.u8() ? { tokenAddress: reader.address(), tokenId: toTokenId(reader.varInt()) } : null,
    })),
    recipients: reader.list(() => reader.address()),
    created: ids(),
    consumed: ids(),
    found: ids(),
  };
}
