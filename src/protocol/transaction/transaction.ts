import type { Hex } from "../../support/hex.js";
import type { Address } from "../address.js";
import type { List, ValueMap } from "../value/value.js";

export const NODE_VERSION = "1.6.27";
export const PROTOCOL_VERSION = 11;
export const LATEST_TRANSACTION_VERSION = 4;

/** Each type with the byte that stands for it. */
export const TRANSACTION_TYPES = {
  node: 0,
  node_shared_secrets: 1,
  origin: 2,
  oracle: 3,
  oracle_summary: 4,
  code_proposal: 5,
  code_approval: 6,
  node_rewards: 7,
  mint_rewards: 8,
  contract: 249,
  data: 250,
  token: 251,
  hosting: 252,
  transfer: 253,
  keychain_access: 254,
  keychain: 255,
} as const;

export type TransactionType = keyof typeof TRANSACTION_TYPES;

export function isTransactionType(text: string): text is TransactionType {
  return Object.hasOwn(TRANSACTION_TYPES, text);
}

/** Types that belong to the network itself rather than to its users. */
export function isNetworkType(type: TransactionType): boolean {
  return TRANSACTION_TYPES[type] < TRANSACTION_TYPES.contract;
}

/** Amounts are integers of 10^-8. */
export interface UcoTransfer {
  readonly to: Address;
  readonly amount: bigint;
}

export interface TokenId {
  readonly tokenAddress: Address;
  /** A bigint only past 2^53. */
  readonly tokenId: number | bigint;
}

export interface TokenTransfer extends UcoTransfer, TokenId {}

export interface Ownership {
  readonly secret: Hex;
  readonly authorizedKeys: readonly { readonly publicKey: Hex; readonly encryptedSecretKey: Hex }[];
}

/** A call. Without an action, `action` and `args` are both null. `args` is a map from version 4 on. */
export interface Recipient {
  readonly address: Address;
  readonly action: string | null;
  readonly args: List | ValueMap | null;
}

export interface WasmCode {
  /** Raw-deflated, as the transaction carries it. */
  readonly bytecode: Buffer;
  readonly manifest: ValueMap;
}

export interface TransactionData {
  readonly code: string;
  readonly contract: WasmCode | null;
  readonly content: string;
  readonly ownerships: readonly Ownership[];
  readonly ucoTransfers: readonly UcoTransfer[];
  readonly tokenTransfers: readonly TokenTransfer[];
  readonly recipients: readonly Recipient[];
}

export const EMPTY_DATA: TransactionData = {
  code: "",
  contract: null,
  content: "",
  ownerships: [],
  ucoTransfers: [],
  tokenTransfers: [],
  recipients: [],
};

/** A transaction before it has an address and signatures. */
export interface TransactionDraft {
  readonly version: number;
  readonly type: TransactionType;
  readonly data: TransactionData;
}

/** Those of a transaction that the node sends are made when one is first read. */
export interface Signatures {
  readonly previousSignature: Hex;
  readonly originSignature: Hex;
}

export const UNSIGNED: Signatures = { previousSignature: "", originSignature: "" };

export interface Transaction extends TransactionDraft {
  readonly address: Address;
  readonly previousPublicKey: Hex;
  readonly signatures: Signatures;
  /** Absent until validation. */
  readonly stamp?: ValidationStamp;
}

export interface ValidatedTransaction extends Transaction {
  readonly stamp: ValidationStamp;
}

/** Funds that leave a chain. `to` is a genesis address; `token` is null for UCO. */
export interface Movement {
  readonly to: Address;
  readonly amount: bigint;
  readonly token: TokenId | null;
}

/** Something that a genesis address holds. `timestamp` is in milliseconds. */
export type Output = { readonly from: Address; readonly timestamp: number } & (
  | { readonly type: "UCO"; readonly amount: bigint }
  | ({ readonly type: "token"; readonly amount: bigint } & TokenId)
  | { readonly type: "state"; readonly state: ValueMap }
  | { readonly type: "call" }
);

export interface LedgerOperations {
  readonly fee: bigint;
  readonly movements: readonly Movement[];
  readonly unspentOutputs: readonly Output[];
  readonly consumedInputs: readonly Output[];
}

export interface ValidationStamp extends LedgerOperations {
  /** Milliseconds. */
  readonly timestamp: number;
  /** The origin key that signed the transaction. */
  readonly proofOfWork: Hex;
  readonly proofOfIntegrity: Hex;
  /** The genesis addresses of the contracts called, in the order of `data.recipients`. */
  readonly recipients: readonly Address[];
}

export interface TokenBalance extends TokenId {
  readonly amount: bigint;
}

export interface Balance {
  readonly uco: bigint;
  readonly tokens: readonly TokenBalance[];
}

export const toTokenId = (id: bigint): TokenId["tokenId"] => (Number.isSafeInteger(Number(id)) ? Number(id) : id);

/** Field by field, since spreading objects of several shapes is slow. */
export function withStamp(transaction: Transaction, stamp: ValidationStamp): ValidatedTransaction {
  const { version, type, data, address, previousPublicKey, signatures } = transaction;
  return { version, type, data, address, previousPublicKey, signatures, stamp };
}
