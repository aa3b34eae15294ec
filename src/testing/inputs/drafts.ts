import { types } from "node:util";
import type { ContentOptions, TokenDefinition, TokenRecipient, TransactionRequest } from "../api/account.js";
import type { TokenAmount } from "../api/values.js";
import type { Session } from "../transport/session.js";
import { known, toAddress, toArguments, toContractValue, toList, toOptionalAddress, toUnits } from "./inputs.js";

// The parts of a transaction, as the control API takes them.

export const CONTENT_OPTIONS = ["content", "ownerships", "allowFailures"] as const;

export function contentParameters({ content, ownerships }: ContentOptions) {
  const isBytes = types.isUint8Array(content);
  return {
    content: isBytes || content === undefined ? undefined : toContractValue(content),
    content_hex: isBytes ? Buffer.from(content).toString("hex") : undefined,
    ownerships: toList(ownerships, "ownerships").map(({ secret, authorizedKeys }) => ({
      secret,
      authorized_keys: toList(authorizedKeys, "authorized keys").map((key) => ({
        public_key: key.publicKey,
        encrypted_secret_key: key.encryptedSecretKey,
      })),
    })),
  };
}

export function tokenParameters(tokens: readonly TokenAmount[] | undefined) {
  return toList(tokens, "tokens").map((each) => {
    const { token, tokenId, amount } = known(each, ["token", "tokenId", "amount"]);
    return { token: toAddress(token), token_id: tokenId, amount: toUnits(amount) };
  });
}

export function transferParameters({ addressOf }: Session, transfers: TransactionRequest["transfers"]) {
  return toList(transfers, "transfers").map((each) => {
    const { to, amount, token, tokenId } = known(each, ["to", "amount", "token", "tokenId"]);
    return { to: addressOf(to), amount: toUnits(amount), token: toOptionalAddress(token), token_id: tokenId };
  });
}

export function callParameters(calls: TransactionRequest["calls"]) {
  return toList(calls, "calls").map((each) => {
    const { contract, action, args } = known(each, ["contract", "action", "args"]);
    return { contract: toAddress(contract), action: action ?? undefined, args: toArguments(args) };
  });
}

function recipientOf({ addressOf }: Session, recipient: TokenRecipient) {
  const { to, amount, tokenId } = known(recipient, ["to", "amount", "tokenId"]);
  return { to: addressOf(to), amount: toUnits(amount), token_id: tokenId };
}

/** A token transaction's content. */
export function tokenContent(session: Session, definition: TokenDefinition): object {
  const { allowMint, supply, recipients, ...same } = known(definition, [
    "name",
    "symbol",
    "type",
    "supply",
    "decimals",
    "allowMint",
    "properties",
    "collection",
    "recipients",
  ]);
  const type = same.type ?? (same.collection ? "non-fungible" : "fungible");
  return {
    ...same,
    type,
    supply: toUnits(supply ?? (type === "fungible" ? undefined : (same.collection?.length ?? 1))),
    allow_mint: allowMint,
    recipients: recipients && toList(recipients, "recipients").map((each) => recipientOf(session, each)),
  };
}
