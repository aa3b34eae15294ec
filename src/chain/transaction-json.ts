import { isAddress } from "../protocol/address.js";
import { isPublicKey } from "../protocol/crypto/keys.js";
import { LATEST_TRANSACTION_VERSION, type Recipient, type Transaction } from "../protocol/transaction/transaction.js";
import {
  anyMap,
  anyValue,
  orBareAddress,
  type TransactionForm,
  transactionData,
} from "../protocol/transaction/transaction-fields.js";
import { inspectValue } from "../protocol/value/inspect-value.js";
import { Exact } from "../protocol/value/print-json.js";
import { isList, type Value, ValueMap } from "../protocol/value/value.js";
import { DevnodeError } from "../support/errors.js";
import { type Dialect, type Fault, read } from "../support/fields/reading.js";
import type { Shape } from "../support/fields/shape.js";
import { entries, hex, integer, kind, list, object, oneOf, text, textThat } from "../support/fields/shapes.js";
import { fromHex, toHex } from "../support/hex.js";
import { isTooLarge, MAX_DATA_BYTES } from "./rules.js";

// A transaction as JSON-RPC carries it, and as the SDK's `toNodeRPC()` writes it.

/** The types that a client may send. */
export const CLIENT_TYPES = [
  "transfer",
  "contract",
  "data",
  "token",
  "hosting",
  "keychain",
  "keychain_access",
  "code_proposal",
  "code_approval",
] as const;

const MAX_ITEMS = 255;
const JSON_RPC: Dialect = { unknownFields: "refuse", mostFaults: 100 };
const NO_ARGUMENTS = "An action needs its arguments, as an array or an object.";
const SIGNING_CURVE = /^0[0-2]/;

/** JSON that is no transaction. `faults` says what is wrong at each JSON pointer. */
export class MalformedTransaction extends DevnodeError {
  constructor(readonly faults: Readonly<Record<string, string>>) {
    const list = Object.entries(faults).map(([path, message]) => `${path}: ${message}`);
    super("malformed_transaction", `The transaction is malformed. ${list.join(" ")}`);
  }
}

const onSigningCurve = (expected: string, test: (text: string) => boolean) =>
  textThat(expected, (text) => SIGNING_CURVE.test(text) && test(text)).map((text) => text.toUpperCase());

const address = onSigningCurve("an address in hexadecimal", isAddress);

function callFault(action: Value, args: Value | undefined): string | undefined {
  if (action === null) return (args ?? null) === null ? undefined : "Arguments need an action.";
  if (typeof action !== "string" || action === "") return "The action must be a name or null.";
  if (args === undefined || args instanceof ValueMap) return undefined;
  if (!isList(args)) return NO_ARGUMENTS;
  return args.length > MAX_ITEMS ? `An action takes at most ${MAX_ITEMS} arguments.` : undefined;
}

const call = object({ address, action: anyValue.default(null), args: anyValue.optional() }).map(
  ({ address, action, args }, reading, found) => {
    const message = callFault(action, args);
    return message ? reading.refuse({ found, message }) : ({ address, action, args: args ?? null } as Recipient);
  },
);

const abiType = kind("a string or an object", (given) => typeof given === "string" || given instanceof ValueMap);
const abiFunction = object({
  type: oneOf(["action", "publicFunction"]),
  triggerType: oneOf(["transaction", "oracle", "interval", "datetime"]).optional(),
  triggerArgument: text.optional(),
  input: abiType.optional(),
  output: abiType.optional(),
});
// A manifest is signed as it was written, so it is checked and kept whole.
const manifest = object({
  abi: object({ state: anyMap, functions: entries(() => abiFunction) }),
  upgradeOpts: object({ from: address }, "ignore").optional(),
}).map((_fields, _reading, given) => given as ValueMap);

/** A key that is given twice counts once, with its last value. */
export const distinctKeys: NonNullable<TransactionForm["authorizedKeys"]> = (keys) =>
  keys.map((all) => [...new Map(all.map((key) => [key.publicKey, key])).values()]);

/** A whole transaction, as JSON-RPC and REST take it. */
export function signedTransaction(form: TransactionForm, version: Shape<bigint>): Shape<Transaction> {
  return object({
    version: version.map(Number),
    address: form.address,
    type: oneOf(CLIENT_TYPES),
    data: transactionData(form),
    previousPublicKey: form.publicKey,
    previousSignature: form.hex,
    originSignature: form.hex,
  }).map(({ version, address, type, data, previousPublicKey, previousSignature, originSignature }) => ({
    version,
    type,
    data,
    address,
    previousPublicKey,
    signatures: { previousSignature, originSignature },
  }));
}

const transaction = signedTransaction(
  {
    hex,
    address,
    publicKey: onSigningCurve("a public key in hexadecimal", isPublicKey),
    ucoAmount: integer(0),
    tokenAmount: integer(1),
    tokenId: integer(0, Number.MAX_SAFE_INTEGER).map(Number),
    content: text.where(({ length }) => length <= MAX_DATA_BYTES, `at most ${MAX_DATA_BYTES} characters`),
    contract: object({ bytecode: hex.map(fromHex), manifest }).nullable(),
    recipient: orBareAddress(call, address),
    list: (item) => list(item, MAX_ITEMS),
    authorizedKeys: distinctKeys,
  },
  integer(1, LATEST_TRANSACTION_VERSION),
);

/** The real node reports a missing field at its object, and any fault of a recipient at the recipient itself. */
function malformed(faults: readonly Fault[]): MalformedTransaction {
  const messages: Record<string, string> = {};
  for (const { path, found, expected, message, known } of faults) {
    const own = found === undefined ? path.slice(0, -1) : path;
    const place = path[1] === "recipients" ? own.slice(0, 3) : own;
    const pointer = ["#", ...place].join("/");
    if (found === undefined) {
      messages[pointer] = `${messages[pointer]?.replace(/\.$/, ",") ?? "Required but not present:"} ${path.at(-1)}.`;
      continue;
    }
    const cause = known
      ? `Unknown property. Expected one of ${known.join(", ")}.`
      : (message ?? `Expected ${expected} but got ${inspectValue(found as Value, 80)}.`);
    messages[pointer] ??= place.length < own.length ? `${own.at(-1)}: ${cause}` : cause;
  }
  return new MalformedTransaction(messages);
}

/** Each version has its own way to write a call. `json` is the whole transaction. */
export function recipientsFault(version: number, json: Value): string | undefined {
  const data = json instanceof ValueMap ? json.get("data") : undefined;
  const written = data instanceof ValueMap ? data.get("recipients") : undefined;
  if (!isList(written)) return undefined;
  if (version === 1 && written.some((each) => each instanceof ValueMap))
    return "Transaction V1 cannot use named action recipients";
  if (version >= 2 && written.some((each) => typeof each === "string"))
    return "From V2, transaction must use named action recipients";
  if (version >= 4 && written.some((each) => each instanceof ValueMap && isList(each.get("args"))))
    return "From V4, recipient arguments must be a map";
  return undefined;
}

function versionFaults({ version, data }: Transaction, json: Value): Record<string, string> | undefined {
  if (version >= 4 && data.code !== "") return { "#/data/code": "From v4, code is deprecated" };
  if (version < 4 && data.contract) return { "#/data/contract": "Before V4, contract is not allowed" };
  if (!data.contract && isTooLarge(data)) return { "#/data/code": "Invalid transaction, code exceed max size." };
  const message = recipientsFault(version, json);
  return message ? { "#/data/recipients": message } : undefined;
}

/** A transaction whose fee is asked for. Its calls may leave their arguments out. Throws `MalformedTransaction`. */
export function readEstimatedTransaction(json: Value): Transaction {
  const given = read(transaction, json, JSON_RPC, malformed);
  const misfits = versionFaults(given, json);
  if (misfits) throw new MalformedTransaction(misfits);
  return given;
}

/** Reads what `parseJson` gave. Throws `MalformedTransaction`. */
export function readTransaction(json: Value): Transaction {
  const given = readEstimatedTransaction(json);
  // The real node's schema lets such a call pass, but the node cannot encode or run it.
  const index = given.data.recipients.findIndex(({ action, args }) => action !== null && args === null);
  if (index >= 0) throw new MalformedTransaction({ [`#/data/recipients/${index}`]: NO_ARGUMENTS });
  return given;
}

/** The inverse of `readTransaction`, for `printJson`. It leaves the stamp out. */
export function transactionToJson(transaction: Transaction) {
  const { version, address, type, data, previousPublicKey } = transaction;
  const { previousSignature, originSignature } = transaction.signatures;
  const { code, contract, content, ownerships, ucoTransfers, tokenTransfers } = data;
  const recipients = data.recipients.map(({ address, action, args }) => {
    if (version === 1) return address;
    return action === null ? { address } : { address, action, args: new Exact(args) };
  });
  return {
    version,
    address,
    type,
    data: {
      content,
      code,
      ...(contract && { contract: { bytecode: toHex(contract.bytecode), manifest: contract.manifest } }),
      ownerships,
      ledger: { uco: { transfers: ucoTransfers }, token: { transfers: tokenTransfers } },
      recipients,
    },
    previousPublicKey,
    previousSignature,
    originSignature,
  };
}
