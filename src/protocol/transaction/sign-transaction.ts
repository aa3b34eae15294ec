import { fromHex, type Hex } from "../../support/hex.js";
import { lazy } from "../../support/lazy.js";
import { type Address, addressOf } from "../address.js";
import { type KeyPair, keyPairFrom } from "../crypto/keys.js";
import type { Signatures, Transaction, TransactionDraft } from "./transaction.js";
import { finishTransaction, payloadSizeOf, writePayload, writeSignature } from "./transaction-encoding.js";

/** The origin key that every Archethic network starts with, whose private half the official SDKs publish. */
export const SDK_ORIGIN_PUBLIC_KEY: Hex =
  "010104AB41291F847A601055AEDD1AF24FF76FA970D6441E2DCA3818A8319B004C96B27B8FEB1DA31A044BA0A4800B4353359735719EBB3A05F98393A9CC599C3FAFD6";

export const sdkOriginKey = lazy(() =>
  keyPairFrom(fromHex("9280BDB84B8F8AEDBA205FE3552689964A5626EE2C60AA10E3BF22A91A036009"), "P256"),
);

export interface SigningKeys {
  /** The key at the chain's current index. */
  readonly previous: KeyPair;
  /** The key at the next index, which gives the transaction its address. */
  readonly nextPublicKey: Hex;
  readonly origin: KeyPair;
}

/** Signatures that are made when they are first read: in most tests nobody does. */
export class OwnSignatures implements Signatures {
  #made: (Signatures & { readonly bytes: Buffer }) | undefined;

  /** Throws `EncodingError` for a draft that could never be signed. */
  constructor(
    private readonly draft: TransactionDraft,
    private readonly address: Address,
    private readonly previous: KeyPair,
    readonly origin: KeyPair,
    /** Of what the previous key signs. */
    readonly payloadSize = payloadSizeOf(draft, address),
  ) {}

  get previousSignature(): Hex {
    return this.made().previousSignature;
  }

  get originSignature(): Hex {
    return this.made().originSignature;
  }

  /** The whole transaction. */
  readonly bytes = (): Buffer => this.made().bytes;

  /** False for a copy of the transaction in which something was changed. */
  belongTo({ version, type, data, address, previousPublicKey }: Transaction): boolean {
    const { draft } = this;
    const isSameDraft = version === draft.version && type === draft.type && data === draft.data;
    return isSameDraft && address === this.address && previousPublicKey === this.previous.publicKey;
  }

  private made() {
    if (this.#made) return this.#made;
    const writer = writePayload(this.draft, this.address);
    const previousSignature = this.previous.sign(writer.finish());
    const originSignature = this.origin.sign(
      writeSignature(writer.hex(this.previous.publicKey), previousSignature).finish(),
    );
    this.#made = { previousSignature, originSignature, bytes: finishTransaction(writer, originSignature) };
    return this.#made;
  }
}

export function signTransaction(
  draft: TransactionDraft,
  { previous, nextPublicKey, origin }: SigningKeys,
): Transaction {
  const { version, type, data } = draft;
  const address = addressOf(nextPublicKey);
  const signatures = new OwnSignatures(draft, address, previous, origin);
  return { version, type, data, address, previousPublicKey: previous.publicKey, signatures };
}
