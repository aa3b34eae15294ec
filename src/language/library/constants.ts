import { fromUnits } from "../../protocol/amount.js";
import type { Execution } from "../../protocol/contract/host.js";
import type { ValueType } from "../../protocol/contract/interface.js";
import type {
  Balance,
  Movement,
  Ownership,
  TokenBalance,
  TokenTransfer,
  Transaction,
  UcoTransfer,
} from "../../protocol/transaction/transaction.js";
import { hashOrderWarning, MAX_SORTED_KEYS } from "../../protocol/value/hash-order.js";
import { type List, type Value, ValueMap } from "../../protocol/value/value.js";
import type { Hex } from "../../support/hex.js";
import { record } from "./signature.js";

export interface ConstantsOptions {
  /** Version 0 counts amounts in units of 10^-8, version 1 in floats. */
  readonly version: number;
  readonly balance?: Balance | undefined;
  /** Hides the first ownership that this key is authorized for: the contract's seed. */
  readonly withoutOwnershipFor?: Hex | undefined;
}

const TOKEN_TRANSFERS: ValueType = {
  map: { list: record({ amount: "float", token_address: "address", token_id: "integer" }) },
};

/** In key order, so that building a map sorts nothing. */
const FIELD_TYPES: Readonly<Record<string, ValueType>> = {
  address: "address",
  code: "string",
  content: "string",
  ownerships: { list: record({ authorized_keys: { map: "hex" }, secret: "hex" }) },
  previous_public_key: "hex",
  recipients: { list: "address" },
  timestamp: "integer",
  token_movements: TOKEN_TRANSFERS,
  token_transfers: TOKEN_TRANSFERS,
  type: "string",
  uco_movements: { map: "float" },
  uco_transfers: { map: "float" },
};

export const TRANSACTION_TYPE = record(FIELD_TYPES);
export const BALANCE_TYPE = record({ tokens: { map: "float" }, uco: "float" });

const FIELDS = Object.keys(FIELD_TYPES);
const FIELDS_WITH_BALANCE = FIELDS.toSpliced(1, 0, "balance");
const BALANCE_FIELDS = ["tokens", "uco"];
const TOKEN_FIELDS = ["token_address", "token_id"];
const TOKEN_TRANSFER_FIELDS = ["amount", ...TOKEN_FIELDS];
const OWNERSHIP_FIELDS = ["authorized_keys", "secret"];

type Amount = (units: bigint) => Value;
const asUnits: Amount = (units) => units;

function ucoByAddress(transfers: readonly UcoTransfer[], amount: Amount): ValueMap {
  if (transfers.length === 0) return ValueMap.EMPTY;
  const totals = new Map<string, bigint>();
  for (const transfer of transfers) totals.set(transfer.to, (totals.get(transfer.to) ?? 0n) + transfer.amount);
  return ValueMap.from([...totals].map(([to, total]) => [to, amount(total)]));
}

/** Each address's transfers are listed last first. */
function tokensByAddress(transfers: readonly TokenTransfer[], amount: Amount): ValueMap {
  if (transfers.length === 0) return ValueMap.EMPTY;
  const groups = new Map<string, Value[]>();
  for (const transfer of transfers.toReversed()) {
    const group = groups.get(transfer.to) ?? [];
    const fields = [amount(transfer.amount), transfer.tokenAddress, BigInt(transfer.tokenId)];
    group.push(new ValueMap(TOKEN_TRANSFER_FIELDS, fields));
    groups.set(transfer.to, group);
  }
  return ValueMap.from(groups);
}

function tokenMovements(movements: readonly Movement[]): TokenTransfer[] {
  const transfers: TokenTransfer[] = [];
  for (const { to, amount, token } of movements) if (token) transfers.push({ to, amount, ...token });
  return transfers;
}

/** For a transaction that a script is handed. Which of its fields the script then reads is told only by its text. */
export function warnIfMovementsDiffer({ contract, observer }: Execution, { stamp }: Transaction): void {
  if (stamp && stamp.movements.length > MAX_SORTED_KEYS && contract.data.code.includes("token_movements"))
    observer.warn(hashOrderWarning("An address's list in token_movements"));
}

function ownershipConstants({ secret, authorizedKeys }: Ownership): ValueMap {
  const keys = ValueMap.from(
    authorizedKeys.map(({ publicKey, encryptedSecretKey }) => [publicKey, encryptedSecretKey]),
  );
  return new ValueMap(OWNERSHIP_FIELDS, [keys, secret]);
}

/** Leaves out the first ownership that the key is authorized for. */
export function ownershipsWithout(ownerships: readonly Ownership[], key: Hex): readonly Ownership[] {
  const position = ownerships.findIndex(({ authorizedKeys }) =>
    authorizedKeys.some((entry) => entry.publicKey === key),
  );
  return position < 0 ? ownerships : ownerships.toSpliced(position, 1);
}

/** Amounts under keys of the form `[token_address: …, token_id: …]`. */
export function tokenBalances(tokens: readonly TokenBalance[]): ValueMap {
  if (tokens.length === 0) return ValueMap.EMPTY;
  return ValueMap.from(
    tokens.map(({ tokenAddress, tokenId, amount }) => [
      new ValueMap(TOKEN_FIELDS, [tokenAddress, BigInt(tokenId)]),
      fromUnits(amount),
    ]),
  );
}

export function balanceConstants({ uco, tokens }: Balance): ValueMap {
  return new ValueMap(BALANCE_FIELDS, [tokenBalances(tokens), fromUnits(uco)]);
}

/** A transaction as contracts see it: `transaction`, `contract`, `previous` and `next`. */
export function transactionConstants(transaction: Transaction, options: ConstantsOptions): ValueMap {
  const { data, stamp } = transaction;
  const { version, balance, withoutOwnershipFor } = options;
  const amount = version === 0 ? asUnits : fromUnits;
  const ownerships = withoutOwnershipFor ? ownershipsWithout(data.ownerships, withoutOwnershipFor) : data.ownerships;
  const noMovements = version === 0 ? [] : ValueMap.EMPTY;
  const values: List = [
    transaction.address,
    data.code,
    data.content,
    ownerships.map(ownershipConstants),
    transaction.previousPublicKey,
    data.recipients.map(({ address }) => address),
    stamp ? BigInt(Math.floor(stamp.timestamp / 1000)) : null,
    stamp ? tokensByAddress(tokenMovements(stamp.movements), amount) : noMovements,
    tokensByAddress(data.tokenTransfers, amount),
    transaction.type,
    stamp
      ? ucoByAddress(
          stamp.movements.filter(({ token }) => !token),
          amount,
        )
      : noMovements,
    ucoByAddress(data.ucoTransfers, amount),
  ];
  return balance
    ? new ValueMap(FIELDS_WITH_BALANCE, values.toSpliced(1, 0, balanceConstants(balance)))
    : new ValueMap(FIELDS, values);
}
