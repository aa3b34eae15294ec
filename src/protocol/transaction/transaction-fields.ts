import type { Shape } from "../../support/fields/shape.js";
import { anything, kind, object, text } from "../../support/fields/shapes.js";
import type { Hex } from "../../support/hex.js";
import type { Address } from "../address.js";
import { isList, type List, type Value, ValueMap } from "../value/value.js";
import type { Ownership, Recipient, TransactionData, WasmCode } from "./transaction.js";

// A transaction's data in JSON. JSON-RPC, REST, the wallet and WebAssembly lay it out alike, and differ in what they
// take for each part.

export const anyValue = anything as Shape<Value>;
export const anyMap = kind<ValueMap>("an object", (given) => given instanceof ValueMap, { type: "object" });
export const callArguments = kind<List | ValueMap>(
  "a list or an object",
  (given) => isList(given) || given instanceof ValueMap,
  { type: ["array", "object"] },
);

export const countOf = (args: List | ValueMap) => (isList(args) ? args.length : args.size);

/** Version 1 writes a call as a bare address. */
export const orBareAddress = (call: Shape<Recipient>, address: Shape<Address>): Shape<Recipient> =>
  anything.map((given, reading) =>
    typeof given === "string"
      ? { address: address.read(given, reading), action: null, args: null }
      : call.read(given, reading),
  );

type AuthorizedKey = Ownership["authorizedKeys"][number];
export type ListName = "ownerships" | "authorizedKeys" | "uco" | "token" | "recipients";

/** What one wire takes for each part. */
export interface TransactionForm {
  readonly hex: Shape<Hex>;
  readonly address: Shape<Address>;
  readonly publicKey: Shape<Hex>;
  readonly ucoAmount: Shape<bigint>;
  readonly tokenAmount: Shape<bigint>;
  readonly tokenId: Shape<number>;
  /** These two are any string, if absent. */
  readonly code?: Shape<string>;
  readonly content?: Shape<string>;
  readonly contract: Shape<WasmCode | null>;
  readonly recipient: Shape<Recipient>;
  list<T>(item: Shape<T>, name: ListName): Shape<T[]>;
  /** For a wire whose keys are not simply a list, which may be left out. */
  authorizedKeys?(keys: Shape<AuthorizedKey[]>): Shape<AuthorizedKey[]>;
}

export function transactionData(form: TransactionForm): Shape<TransactionData> {
  const { hex, address, publicKey, tokenId, code = text, content = text } = form;
  const listOf = <T>(name: ListName, item: Shape<T>) => form.list(item, name).default<T[]>([]);
  const transfersOf = <T>(name: ListName, item: Shape<T>) => object({ transfers: listOf(name, item) }).optional();
  const keys = form.list(object({ publicKey, encryptedSecretKey: hex }), "authorizedKeys");
  const authorizedKeys = form.authorizedKeys?.(keys) ?? keys.default<AuthorizedKey[]>([]);
  return object({
    code: code.default(""),
    contract: form.contract.default(null),
    content: content.default(""),
    ownerships: listOf("ownerships", object({ secret: hex, authorizedKeys })),
    ledger: object({
      uco: transfersOf("uco", object({ to: address, amount: form.ucoAmount })),
      token: transfersOf("token", object({ to: address, amount: form.tokenAmount, tokenAddress: address, tokenId })),
    }).optional(),
    recipients: listOf("recipients", form.recipient),
  }).map(({ code, contract, content, ownerships, ledger, recipients }) => ({
    code,
    contract,
    content,
    ownerships,
    ucoTransfers: ledger?.uco?.transfers ?? [],
    tokenTransfers: ledger?.token?.transfers ?? [],
    recipients,
  }));
}
