import type { Engine } from "../../engine/engine.js";
import type { DraftFields } from "../../engine/settlement/drafts.js";
import type { Sender } from "../../engine/settlement/signer.js";
import { CURVES } from "../../protocol/crypto/keys.js";
import type { Movement } from "../../protocol/transaction/transaction.js";
import {
  isNetworkType,
  type Recipient,
  TRANSACTION_TYPES,
  type TransactionType,
} from "../../protocol/transaction/transaction.js";
import { countOf } from "../../protocol/transaction/transaction-fields.js";
import { bytesToText } from "../../protocol/value/text.js";
import { DevnodeError } from "../../support/errors.js";
import { fromHex } from "../../support/hex.js";
import { seedFor } from "../accounts.js";
import { addressFor } from "../address-for.js";
import { fitArguments } from "./fit-arguments.js";
import * as p from "./parameters.js";

// From a request's parameters to a transaction's sender and fields.

export const senderParameters = {
  from: p.account("The sender.").optional(),
  seed: p.seed("The sender's seed, in place of `from`.").optional(),
  curve: p.choice("The curve of `seed`; ed25519 if absent.", CURVES).optional(),
  impersonate: p.flag("Sends as `from` without its seed.").optional(),
};

export function senderOf(engine: Engine, { from, seed, curve, impersonate }: p.Given<typeof senderParameters>): Sender {
  p.exactlyOne({ from, seed });
  if (seed && impersonate) throw p.invalid('"impersonate" goes with "from", not with "seed"');
  if (seed) return { seed, curve };
  if (curve) throw p.invalid('"curve" goes with "seed"');
  const reference = from as p.AccountReference;
  return impersonate ? { impersonate: addressFor(engine, reference) } : seedFor(engine, reference);
}

export const assetParameters = {
  token: p.address("The address of the transaction that made the token. UCO if absent.").optional(),
  token_id: p.integer("The item of a non-fungible token; 0 if absent.").optional(),
};

export function assetOf({ token, token_id }: p.Given<typeof assetParameters>) {
  if (token) return { tokenAddress: token, tokenId: token_id ?? 0 };
  if (token_id !== undefined) throw p.invalid('"token_id" goes with "token"');
  return null;
}

export const transferParameters = {
  to: p.account("The receiver."),
  amount: p.amount("What to send."),
  ...assetParameters,
};

export function movementOf(engine: Engine, transfer: p.Given<typeof transferParameters>): Movement {
  const movement = { to: addressFor(engine, transfer.to), amount: transfer.amount, token: assetOf(transfer) };
  if (movement.amount > 0n) return movement;
  throw new DevnodeError("invalid_amount", "A transfer's amount must be above zero");
}

export const callParameters = {
  contract: p.account("The contract to call."),
  action: p.line("The action. If absent, the one that has no name.").optional(),
  args: p.callArguments().optional(),
};

function recipientOf(engine: Engine, { contract, action, args = [] }: p.Given<typeof callParameters>): Recipient {
  const address = addressFor(engine, contract);
  if (action) return { address, action, args: fitArguments(engine, [address, "actions", action], args) };
  if (countOf(args) > 0) throw p.invalid('"args" goes with "action"');
  return { address, action: null, args: null };
}

const authorizedKey = p
  .fields({ public_key: p.hex("A reader."), encrypted_secret_key: p.hex("The secret's key, for that reader.") })
  .map((key) => ({ publicKey: key.public_key, encryptedSecretKey: key.encrypted_secret_key }));

const ownership = p
  .fields({ secret: p.hex("The encrypted secret."), authorized_keys: p.list("Who may read it.", authorizedKey) })
  .map(({ secret, authorized_keys }) => ({ secret, authorizedKeys: authorized_keys }));

const USER_TYPES = (Object.keys(TRANSACTION_TYPES) as TransactionType[]).filter((type) => !isNetworkType(type));

export const typeParameter = (description: string) => p.choice(description, USER_TYPES).optional();

/** What any transaction may carry beside its code. */
export const dataParameters = {
  transfers: p.list("The transfers that it makes.", p.fields(transferParameters)).optional(),
  calls: p.list("The calls that it makes.", p.fields(callParameters)).optional(),
  content: p.textOrJson("The content: text, or JSON to be written as text.").optional(),
  content_hex: p.hex("The content, if it is not text.").optional(),
  ownerships: p.list("Secrets, each with the keys that may read it.", ownership).optional(),
};

/** Looks up what only the node knows: the accounts behind indexes, and the order and types of an action's arguments. */
export function resolveFields(engine: Engine, given: p.Given<typeof dataParameters> & { code?: string }): DraftFields {
  const { transfers = [], calls = [], content, content_hex, ownerships, code } = given;
  if (content_hex !== undefined) p.exactlyOne({ content, content_hex });
  return {
    recipients: calls.map((call) => recipientOf(engine, call)),
    transfers: transfers.map((transfer) => movementOf(engine, transfer)),
    content: content_hex === undefined ? content : bytesToText(fromHex(content_hex)),
    ownerships,
    code,
  };
}
