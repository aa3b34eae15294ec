import { deflateRawSync } from "node:zlib";
import { addressOf } from "../protocol/address.js";
import { UNIT } from "../protocol/amount.js";
import { EncodingError } from "../protocol/bytes.js";
import { isPublicKey, verifierFor } from "../protocol/crypto/keys.js";
import type { Transaction, TransactionData, TransactionDraft } from "../protocol/transaction/transaction.js";
import {
  type EncodedTransaction,
  encodeTransaction,
  encryptedKeySize,
} from "../protocol/transaction/transaction-encoding.js";
import { tryParseJson } from "../protocol/value/parse-json.js";
import { byteLength, textToBytes } from "../protocol/value/text.js";
import { formats, match } from "./content-formats.js";
import { invalid } from "./refusal.js";
import type { Code } from "./store/codes.js";

// The rules that a transaction keeps or breaks by itself. Each check throws a `Refusal`.

export const MAX_DATA_BYTES = 3 * 1024 * 1024;
export const MAX_CODE_BYTES = 256 * 1024;

/** The size that counts against `MAX_CODE_BYTES`. */
export function compressedCodeSize({ code, contract }: Code): number {
  return contract?.bytecode.length ?? (code === "" ? 0 : deflateRawSync(textToBytes(code)).length);
}

/** Compression adds far less than half, so a short script need not be compressed to know that it fits. */
export const isTooLarge = (code: Code): boolean =>
  (code.contract !== null || byteLength(code.code) > MAX_CODE_BYTES / 2) && compressedCodeSize(code) >= MAX_CODE_BYTES;

export function checkVersion({ version, data }: TransactionDraft): void {
  if (version >= 4 && data.code !== "") throw invalid("Invalid transaction, from v4 code is deprecated");
  if (version < 4 && data.contract) throw invalid("Invalid transaction, before v3 contract is not allowed");
}

/** Runs something that encodes a transaction, which is refused if it has no encoding. */
export function encodable<T>(encode: () => T): T {
  try {
    return encode();
  } catch (error) {
    throw error instanceof EncodingError ? invalid(error.message) : error;
  }
}

export function checkLink({ address, previousPublicKey }: Transaction): void {
  if (addressOf(previousPublicKey) === address)
    throw invalid("Invalid previous public key (should be chain index - 1)");
}

/** Returns the encoding. */
export function checkPreviousSignature(transaction: Transaction): EncodedTransaction {
  const encoded = encodable(() => encodeTransaction(transaction));
  if (verifierFor(transaction.previousPublicKey)(encoded.signedByPreviousKey, transaction.signatures.previousSignature))
    return encoded;
  throw invalid("Invalid previous signature", "it was not made by the previous key over exactly this data");
}

/** `payloadSize` is that of what the previous key signs. */
export function checkDataSize({ address, data }: Transaction, payloadSize: number): void {
  const dataSize = payloadSize - (4 + address.length / 2 + 1);
  const savedByCompression = () => (data.contract ? 0 : byteLength(data.code) - compressedCodeSize(data));
  if (dataSize >= MAX_DATA_BYTES && dataSize - savedByCompression() >= MAX_DATA_BYTES) {
    throw invalid("Transaction data exceeds limit", `it must stay under ${MAX_DATA_BYTES} bytes`);
  }
}

export function checkCodeSize(code: Code): void {
  if (!isTooLarge(code)) return;
  const reason = `${compressedCodeSize(code)} bytes compressed, of ${MAX_CODE_BYTES}`;
  throw invalid("Invalid transaction, code exceed max size", reason);
}

export function checkOwnerships({ ownerships }: TransactionData): void {
  for (const { secret, authorizedKeys } of ownerships) {
    if (secret === "") throw invalid("Ownership: empty secret");
    if (authorizedKeys.length === 0) throw invalid("Ownership: empty authorized keys");
    for (const { publicKey, encryptedSecretKey } of authorizedKeys) {
      if (!isPublicKey(publicKey)) throw invalid("Ownership: invalid public key");
      if (encryptedSecretKey.length !== encryptedKeySize(publicKey) * 2)
        throw invalid("Ownership: invalid encrypted key");
    }
  }
}

export function checkWholeItems({ tokenTransfers }: TransactionData): void {
  if (tokenTransfers.some(({ tokenId, amount }) => tokenId !== 0 && amount !== UNIT)) {
    throw invalid("Non fungible token can only be sent by unit");
  }
}

function checkHosting(content: string): void {
  const json = tryParseJson(content);
  if (json === undefined) throw invalid("Invalid AEWeb transaction - Not a JSON format");
  const { fault } = match(formats().hosting, json);
  if (fault) throw invalid("Invalid AEWeb transaction - Does not match JSON schema", fault);
}

function keychainFault({ content, ownerships }: TransactionData): string | undefined {
  if (ownerships.length === 0) return "it needs an ownership";
  const json = tryParseJson(content);
  return json === undefined ? "its content must be a DID document in JSON" : match(formats().didDocument, json).fault;
}

/** `fromNetwork` is true for the node's own oracle and origin transactions. */
export function checkTypeRules({ type, data, previousPublicKey }: Transaction, fromNetwork: boolean): void {
  const reachesOthers = data.ucoTransfers.length + data.tokenTransfers.length + data.recipients.length > 0;
  switch (type) {
    case "token":
      return;
    case "transfer":
      if (reachesOthers) return;
      throw invalid("Transfer's transaction requires some recipients for ledger or smart contract calls");
    case "contract":
      if (data.code !== "" || data.contract) return;
      throw invalid("Invalid contract type transaction -  contract's code is empty");
    case "data":
      if (data.content !== "" || data.ownerships.length > 0) return;
      throw invalid("Invalid data type transaction - Both content & ownership are empty");
    case "hosting":
      checkHosting(data.content);
      return;
    case "keychain": {
      const fault = reachesOthers ? "it may not send funds or call contracts" : keychainFault(data);
      if (fault) throw invalid("Invalid Keychain transaction", fault);
      return;
    }
    case "keychain_access":
      if (reachesOthers || data.content !== "" || data.ownerships.length !== 1) {
        throw invalid("Invalid Keychain Access transaction", "it must hold one ownership and nothing else");
      }
      if (data.ownerships[0]?.authorizedKeys.some(({ publicKey }) => publicKey === previousPublicKey)) return;
      throw invalid("Invalid Keychain access transaction - Previous public key must be authorized");
    case "code_proposal":
      throw invalid("Invalid code proposal", "devnode has no governance");
    case "code_approval":
      throw invalid(
        data.recipients.length === 0 ? "No recipient specified in code approval" : "No technical council member",
      );
    default:
      if (!fromNetwork) throw invalid("Invalid Transaction Type", `only the network sends "${type}" transactions`);
  }
}
