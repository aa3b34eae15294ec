import { isAddress } from "../protocol/address.js";
import {
  anyObject,
  anyText,
  converted,
  expecting,
  type Faults,
  fault,
  integer,
  listOf,
  object,
  oneOf,
  type Shape,
  textThat,
} from "../protocol/json-shape.js";
import { isPublicKey } from "../protocol/keys.js";
import { Exact } from "../protocol/print-json.js";
import { byteLength } from "../protocol/text.js";
import {
  LATEST_TRANSACTION_VERSION,
  type Ownership,
  type Recipient,
  type Transaction,
  type WasmCode,
} from "../protocol/transaction.js";
import { isList, type Value, ValueMap } from "../protocol/value.js";
import { DevnodeError } from "../support/errors.js";
import { fromHex, isHex, toHex } from "../support/hex.js";
import { compressedCodeSize, MAX_CODE_BYTES, MAX_DATA_BYTES } from "./rules.js";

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

const MAX_ARGUMENTS = 255;
const SIGNING_CURVE = /^0[0-2]/;

/** JSON that is no transaction. `faults` says what is wrong at each JSON pointer. */
export class MalformedTransaction extends DevnodeError {
  constructor(readonly faults: Readonly<Record<string, string>>) {
    const list = Object.entries(faults).map(([path, message]) => `${path}: ${message}`);
    super("malformed_transaction", `The transaction is malformed. ${list.join(" ")}`);
  }
}

const upperCase = (expected: string, test: (text: string) => boolean) =>
  converted(textThat(expected, test), (text) => text.toUpperCase());

const hex = upperCase("whole bytes in hexadecimal", isHex);
const address = upperCase("an address in hexadecimal", (text) => SIGNING_CURVE.test(text) && isAddress(text));
const publicKey = upperCase("a public key in hexadecimal", (text) => SIGNING_CURVE.test(text) && isPublicKey(text));
const anything: Shape<Value> = (value) => value;

const content = textThat(`at most ${MAX_DATA_BYTES} characters`, ({ length }) => length <= MAX_DATA_BYTES);

/** A key that is given twice counts once, with its last value. */
export function ownershipOf({ secret, authorizedKeys }: Ownership): Ownership {
  return { secret, authorizedKeys: [...new Map(authorizedKeys.map((key) => [key.publicKey, key])).values()] };
}

const ownership = converted(
  object({ secret: hex, authorizedKeys: listOf(object({ publicKey, encryptedSecretKey: hex }, {})) }, {}),
  ownershipOf,
);

const call = object({ address }, { action: anything, args: anything });

function callFault(action: Value, args: Value): string | undefined {
  if (action === null) return args === null ? undefined : "Arguments need an action.";
  if (typeof action !== "string" || action === "") return "The action must be a name or null.";
  if (args instanceof ValueMap) return undefined;
  if (!isList(args)) return "An action needs its arguments, as an array or an object.";
  return args.length > MAX_ARGUMENTS ? `An action takes at most ${MAX_ARGUMENTS} arguments.` : undefined;
}

const recipient: Shape<Recipient> = (value, path, faults) => {
  if (typeof value === "string") return { address: address(value, path, faults), action: null, args: null };
  // The real node reports any fault of a recipient at the recipient itself.
  const inner: Faults = new Map();
  const read = call(value, "", inner);
  const [first] = inner;
  const { action = null, args = null } = read ?? {};
  const message = first ? `${first[0] && `${first[0].slice(1)}: `}${first[1]}` : callFault(action, args);
  return message ? fault(faults, path, message) : ({ address: read.address, action, args } as Recipient);
};

const abiType = expecting(
  "a string or an object",
  (value): value is string | ValueMap => typeof value === "string" || value instanceof ValueMap,
);
const abiFunction = object(
  { type: oneOf(["action", "publicFunction"]) },
  {
    triggerType: oneOf(["transaction", "oracle", "interval", "datetime"]),
    triggerArgument: anyText,
    input: abiType,
    output: abiType,
  },
);
const abiFunctions: Shape<void> = (value, path, faults) => {
  for (const [name, each] of anyObject(value, path, faults)?.entries() ?? [])
    abiFunction(each, `${path}/${name}`, faults);
};
const upgradeOptions: Shape<void> = (value, path, faults) => {
  const options = anyObject(value, path, faults);
  if (options?.has("from")) address(options.get("from") as Value, `${path}/from`, faults);
  else if (options) fault(faults, path, "Required but not present: from.");
};
const manifestFields = object(
  { abi: object({ state: anyObject, functions: abiFunctions }, {}) },
  { upgradeOpts: upgradeOptions },
);
// A manifest is signed as it was written, so it is checked and kept whole.
const manifest: Shape<ValueMap> = (value, path, faults) => {
  manifestFields(value, path, faults);
  return value as ValueMap;
};
const wasmCode = object({ bytecode: converted(hex, fromHex), manifest }, {});
const contract: Shape<WasmCode | null> = (value, path, faults) =>
  value === null ? null : wasmCode(value, path, faults);

const tokenId = converted(integer(0n, BigInt(Number.MAX_SAFE_INTEGER)), Number);
const transfersOf = <T>(transfer: Shape<T>) => object({}, { transfers: listOf(transfer) });
const ledger = object(
  {},
  {
    uco: transfersOf(object({ to: address, amount: integer(0n) }, {})),
    token: transfersOf(object({ to: address, amount: integer(1n), tokenAddress: address, tokenId }, {})),
  },
);

const transaction = object(
  {
    version: converted(integer(1n, BigInt(LATEST_TRANSACTION_VERSION)), Number),
    address,
    type: oneOf(CLIENT_TYPES),
    data: object(
      {},
      { code: anyText, contract, content, ledger, ownerships: listOf(ownership), recipients: listOf(recipient) },
    ),
    previousPublicKey: publicKey,
    previousSignature: hex,
    originSignature: hex,
  },
  {},
);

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
  // Compression adds far less than half, so small code need not be compressed to know that it fits.
  if (byteLength(data.code) > MAX_CODE_BYTES / 2 && compressedCodeSize(data) >= MAX_CODE_BYTES)
    return { "#/data/code": "Invalid transaction, code exceed max size." };
  const message = recipientsFault(version, json);
  return message ? { "#/data/recipients": message } : undefined;
}

/** Reads what `parseJson` gave. Throws `MalformedTransaction`. */
export function readTransaction(json: Value): Transaction {
  const faults: Faults = new Map();
  const fields = transaction(json, "#", faults);
  if (faults.size > 0) throw new MalformedTransaction(Object.fromEntries(faults));
  const { code = "", contract = null, content = "", ownerships = [], recipients = [], ledger } = fields.data;
  const ucoTransfers = ledger?.uco?.transfers ?? [];
  const tokenTransfers = ledger?.token?.transfers ?? [];
  const read = { ...fields, data: { code, contract, content, ownerships, ucoTransfers, tokenTransfers, recipients } };
  const misfits = versionFaults(read, json);
  if (misfits) throw new MalformedTransaction(misfits);
  return read;
}

/** The inverse of `readTransaction`, for `printJson`. It leaves the stamp out. */
export function transactionToJson(transaction: Transaction) {
  const { version, address, type, data, previousPublicKey, previousSignature, originSignature } = transaction;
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
