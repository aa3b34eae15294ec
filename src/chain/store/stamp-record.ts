import type { Address } from "../../protocol/address.js";
import { ByteReader, ByteWriter } from "../../protocol/bytes.js";
import { type Movement, type Output, toTokenId, type ValidationStamp } from "../../protocol/transaction/transaction.js";
import type { Hex } from "../../support/hex.js";
import { lazy } from "../../support/lazy.js";
import type { StoredOutput } from "../holdings.js";
import type { FreshStamp } from "./fresh-stamp.js";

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

/** The outputs of a forked network have negative ids, which are written as this much more than their size. */
const FORKED_IDS = 2 ** 47;
const PROOF_OF_INTEGRITY_SIZE = 33;

export function encodeStamp(stamp: FreshStamp, found: readonly number[]): Buffer {
  const idsOf = (outputs: readonly StoredOutput[]) => outputs.map(({ id }) => id);
  const writer = new ByteWriter().varInt(stamp.fee).hex(stamp.proofOfWork).hex(stamp.proofOfIntegrity);
  writer.list(stamp.movements, ({ to, amount, token }) => {
    writer
      .hex(to)
      .varInt(amount)
      .u8(Number(token !== null));
    if (token) writer.hex(token.tokenAddress).varInt(token.tokenId);
  });
  writer.list(stamp.recipients, (address) => writer.hex(address));
  for (const ids of [idsOf(stamp.unspentOutputs), idsOf(stamp.consumedInputs), found])
    writer.list(ids, (id) => writer.varInt(id < 0 ? FORKED_IDS - id : id));
  return writer.finish();
}

export function decodeStamp(bytes: Buffer): StampRecord {
  const reader = new ByteReader(bytes);
  const ids = () => reader.list(() => reader.count()).map((id) => (id > FORKED_IDS ? FORKED_IDS - id : id));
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

/** Few readers of a stamp want its outputs, each of which is a row in another part of the file. */
export class StoredStamp implements ValidationStamp {
  readonly proofOfWork: Hex;
  readonly proofOfIntegrity: Hex;
  readonly fee: bigint;
  readonly movements: readonly Movement[];
  readonly recipients: readonly Address[];
  readonly #created: () => readonly Output[];
  readonly #consumed: () => readonly Output[];

  constructor(
    readonly timestamp: number,
    record: StampRecord,
    outputs: { byId(id: number): Output },
  ) {
    this.proofOfWork = record.proofOfWork;
    this.proofOfIntegrity = record.proofOfIntegrity;
    this.fee = record.fee;
    this.movements = record.movements;
    this.recipients = record.recipients;
    this.#created = lazy(() => record.created.map((id) => outputs.byId(id)));
    this.#consumed = lazy(() => record.consumed.map((id) => outputs.byId(id)));
  }

  get unspentOutputs(): readonly Output[] {
    return this.#created();
  }

  get consumedInputs(): readonly Output[] {
    return this.#consumed();
  }
}
