import { z } from "zod";
import { CLIENT_TYPES } from "../../chain/transaction-json.js";
import { draftOf } from "../../engine/settlement/drafts.js";
import { MAX_AMOUNT } from "../../protocol/amount.js";
import { LATEST_TRANSACTION_VERSION, type TransactionDraft } from "../../protocol/transaction.js";
import { isList, type List, ValueMap } from "../../protocol/value.js";
import { fromHex, isHex } from "../../support/hex.js";
import { address, hex, integer, list, map, object } from "./fields.js";

// A transaction as the JavaScript SDKs and the Dart client hand it to a wallet.

/** Hexadecimal, or what `JSON.stringify` makes of an array, a `Buffer` or a `Uint8Array`. */
function bytesOf(value: unknown): Buffer | undefined {
  if (typeof value === "string") return isHex(value) ? fromHex(value) : undefined;
  const items =
    value instanceof ValueMap ? (value.get("data") ?? value.keys.map((_, at) => value.get(`${at}`))) : value;
  const isByte = (item: unknown) => typeof item === "bigint" && item >= 0n && item < 256n;
  return Array.isArray(items) && items.every(isByte) ? Buffer.from(items.map(Number)) : undefined;
}

const bytecode = z.preprocess(bytesOf, z.custom<Buffer>(Buffer.isBuffer, "expected hexadecimal or a list of bytes"));
const amount = integer(MAX_AMOUNT);
const tokenId = integer(BigInt(Number.MAX_SAFE_INTEGER)).transform(Number).default(0);
const authorizedKeys = list(object({ publicKey: hex, encryptedSecretKey: hex }));

const ownership = object({ secret: hex, authorizedKeys, authorizedPublicKeys: authorizedKeys }).transform((each) => ({
  secret: each.secret,
  authorizedKeys: each.authorizedKeys.length > 0 ? each.authorizedKeys : each.authorizedPublicKeys,
}));

const call = object({
  address,
  action: z.string().optional(),
  args: z
    .custom<List | ValueMap>((args) => isList(args) || args instanceof ValueMap, "expected a list or an object")
    .optional(),
}).refine(({ action, args }) => action || !args || (isList(args) ? args.length : args.size) === 0, {
  error: "arguments need an action",
});

/** Version 1 writes a call as a bare address. */
const recipient = z.preprocess((given) => (typeof given === "string" ? { address: given } : given), call);

const data = object({
  code: z.string().default(""),
  contract: object({ bytecode, manifest: map }).optional(),
  content: z.string().default(""),
  ownerships: list(ownership),
  ledger: object({
    uco: object({ transfers: list(object({ to: address, amount })) }).optional(),
    token: object({ transfers: list(object({ to: address, amount, tokenAddress: address, tokenId })) }).optional(),
  }).optional(),
  recipients: list(recipient),
  /** Where older Dart clients put their calls. */
  actionRecipients: list(recipient),
});

export const givenTransaction = object({
  type: z.enum(CLIENT_TYPES),
  version: integer(BigInt(LATEST_TRANSACTION_VERSION)).transform(Number).pipe(z.number().min(1)).optional(),
  data,
  generateEncryptedSeedSC: z.boolean().default(false),
});

export type GivenTransaction = z.output<typeof givenTransaction>;

/** Without a version, it gets the one that its data needs. */
export function draftFrom({ type, version, data }: GivenTransaction): TransactionDraft {
  const { code, contract = null, content, ownerships, ledger } = data;
  const calls = data.actionRecipients.length > 0 ? data.actionRecipients : data.recipients;
  const namesArguments = version
    ? version >= 4
    : contract !== null || calls.some(({ args }) => args instanceof ValueMap);
  const draft = draftOf(type, {
    code,
    contract,
    content,
    ownerships,
    ucoTransfers: ledger?.uco?.transfers ?? [],
    tokenTransfers: ledger?.token?.transfers ?? [],
    recipients: calls.map(({ address, action, args = namesArguments ? ValueMap.EMPTY : [] }) =>
      action ? { address, action, args } : { address, action: null, args: null },
    ),
  });
  return { ...draft, version: version ?? draft.version };
}
