import { toUnits } from "../../protocol/amount.js";
import type { Recipient, TransactionData, UcoTransfer } from "../../protocol/transaction/transaction.js";
import { toTokenId } from "../../protocol/transaction/transaction.js";
import { compareText } from "../../protocol/value/text.js";
import type { Value, ValueMap } from "../../protocol/value/value.js";
import { toHex } from "../../support/hex.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";
import {
  asAddress,
  asBytes,
  asInteger,
  asMap,
  asNumber,
  asOneOf,
  asPublicKey,
  describe,
  requiredField,
  wrongArgument,
} from "./arguments.js";
import { reserveItems } from "./costs.js";

// The writes that both versions of the language make. `name` is what the contract called.

const WRITABLE_TYPES = ["contract", "data", "hosting", "token", "transfer"] as const;
const WRITE_STEPS = 20;
const KEY_STEPS = 400;

/** Turns an `amount:` into units. */
export type AmountReader = (amount: Value, role: string) => bigint;
export const decimalAmount: AmountReader = (amount, role) => toUnits(asNumber(amount, role));

export function writeData(run: Run, fields: Partial<TransactionData>): void {
  run.charge(WRITE_STEPS);
  run.next = { ...run.next, data: { ...run.next.data, ...fields } };
}

export function setType(run: Run, name: string, type: Value): void {
  run.next = { ...run.next, type: asOneOf(type, WRITABLE_TYPES, `The argument of ${name}`) };
}

/** The real node lists transfers and recipients last first. */
function lastFirst<T>(run: Run, earlier: readonly T[], added: T): T[] {
  reserveItems(run, earlier.length + 1);
  return earlier.toSpliced(0, 0, added);
}

function readTransfer(name: string, fields: ValueMap, readAmount: AmountReader): UcoTransfer {
  const role = `A transfer of ${name}`;
  const given = requiredField(fields, "amount", role);
  const amount = readAmount(given, `The amount of ${name}`);
  if (amount <= 0n) {
    throw new Raise(
      `Contract used ${name.replace(/^Contract\.|s$/g, "")} with an invalid amount`,
      `An amount must be at least one unit of 10^-8, but it is ${describe(given)}.`,
    );
  }
  return { to: asAddress(requiredField(fields, "to", role), `The "to" of ${name}`), amount };
}

export function addUcoTransfer(run: Run, name: string, value: Value, readAmount: AmountReader): void {
  const transfer = readTransfer(name, asMap(value, `A transfer of ${name}`), readAmount);
  writeData(run, { ucoTransfers: lastFirst(run, run.next.data.ucoTransfers, transfer) });
}

export function addTokenTransfer(run: Run, name: string, value: Value, readAmount: AmountReader): void {
  const role = `A transfer of ${name}`;
  const fields = asMap(value, role);
  const transfer = readTransfer(name, fields, readAmount);
  const tokenAddress = asAddress(requiredField(fields, "token_address", role), `The token_address of ${name}`);
  const id = fields.has("token_id") ? asInteger(fields.get("token_id") as Value, `The token_id of ${name}`) : 0n;
  if (id < 0n) {
    throw wrongArgument(`The token_id of ${name}`, "0, or the number of an item in a collection", id);
  }
  const tokenId = toTokenId(id);
  const tokenTransfers = lastFirst(run, run.next.data.tokenTransfers, { ...transfer, tokenAddress, tokenId });
  writeData(run, { tokenTransfers });
}

export function addRecipient(run: Run, recipient: Recipient): void {
  writeData(run, { recipients: lastFirst(run, run.next.data.recipients, recipient) });
}

function readAuthorizedKey(run: Run, name: string, key: Value, cipher: Value) {
  run.charge(KEY_STEPS);
  const publicKey = asPublicKey(key, `Each authorized key of ${name}`);
  const encrypted = asBytes(cipher, `Each encrypted key of ${name}`, run);
  const size = encrypted.length === 80 && publicKey.startsWith("00") ? 80 : 113;
  if (encrypted.length !== size) {
    throw new Raise(
      `An encrypted key of ${name} has ${encrypted.length} bytes`,
      "It must be a 32-byte key encrypted for its public key: 80 bytes for Ed25519, 113 for the other curves.",
    );
  }
  return [publicKey, toHex(encrypted)] as const;
}

export function addOwnership(run: Run, name: string, value: Value): void {
  const role = `An ownership of ${name}`;
  const fields = asMap(value, role);
  const secret = toHex(asBytes(requiredField(fields, "secret", role), `The secret of ${name}`, run));
  const given = asMap(requiredField(fields, "authorized_keys", role), `The authorized_keys of ${name}`);
  const keys = new Map(given.entries().map(([key, cipher]) => readAuthorizedKey(run, name, key, cipher)));
  if (secret === "") throw new Raise(`The secret of ${name} is empty`);
  if (keys.size === 0) throw new Raise(`The authorized_keys of ${name} are empty`);
  const authorizedKeys = [...keys]
    .sort(([a], [b]) => compareText(a, b))
    .map(([publicKey, encryptedSecretKey]) => ({ publicKey, encryptedSecretKey }));
  const { ownerships } = run.next.data;
  reserveItems(run, ownerships.length + 1);
  writeData(run, { ownerships: ownerships.toSpliced(ownerships.length, 0, { secret, authorizedKeys }) });
}
