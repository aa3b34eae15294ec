import type { Address } from "../../protocol/address.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import type { Movement, ValidationStamp } from "../../protocol/transaction/transaction.js";
import { fromHex, type Hex } from "../../support/hex.js";
import type { StoredOutput } from "../holdings.js";

function proofOfIntegrity(bytes: Buffer, previous: Hex | undefined): Hex {
  const own = `00${sha256Hex(bytes)}`;
  return previous === undefined ? own : `00${sha256Hex(fromHex(own + previous))}`;
}

/** The stamp of a transaction that has just been accepted. Its proof of integrity takes signatures, so it is made when read. */
export class FreshStamp implements ValidationStamp {
  readonly timestamp: number;
  readonly proofOfWork: Hex;
  readonly fee: bigint;
  readonly movements: readonly Movement[];
  readonly recipients: readonly Address[];
  #proof: Hex | undefined;
  #bytes: (() => Buffer) | undefined;
  #previous: ValidationStamp | undefined;

  /** `previous` is the stamp before it on its chain. */
  constructor(
    validated: ValidationStamp,
    readonly consumedInputs: readonly StoredOutput[],
    readonly unspentOutputs: readonly StoredOutput[],
    bytes: () => Buffer,
    previous: ValidationStamp | undefined,
  ) {
    this.timestamp = validated.timestamp;
    this.proofOfWork = validated.proofOfWork;
    this.fee = validated.fee;
    this.movements = validated.movements;
    this.recipients = validated.recipients;
    this.#bytes = bytes;
    this.#previous = previous;
  }

  get proofOfIntegrity(): Hex {
    // Thousands before it may have none yet, which is too deep for a recursion.
    const waiting: FreshStamp[] = [];
    for (
      let stamp: ValidationStamp | undefined = this;
      stamp instanceof FreshStamp && stamp.#bytes;
      stamp = stamp.#previous
    )
      waiting.push(stamp);
    for (const stamp of waiting.reverse()) {
      stamp.#proof = proofOfIntegrity(stamp.#bytes?.() as Buffer, stamp.#previous?.proofOfIntegrity);
      stamp.#bytes = undefined;
      stamp.#previous = undefined;
    }
    return this.#proof as Hex;
  }
}
