import { type Address, addressOf } from "../../protocol/address.js";
import type { Execution } from "../../protocol/contract/host.js";
import { valueOfState } from "../../protocol/contract/state.js";
import type { Balance, Transaction } from "../../protocol/transaction/transaction.js";
import { hashOrderWarning, MAX_SORTED_KEYS } from "../../protocol/value/hash-order.js";
import { Exact, printJson } from "../../protocol/value/print-json.js";
import { compareText } from "../../protocol/value/text.js";
import type { Value, ValueMap } from "../../protocol/value/value.js";
import type { Hex } from "../../support/hex.js";
import { REAL_NODE, refuseOrWarn, unportable } from "../warn.js";

// Keys are in alphabetical order throughout, as the real node sends them: a module may well depend on that.

export interface ModuleInput {
  readonly state: ValueMap;
  readonly arguments?: Value;
  readonly balance?: Balance;
  readonly contract?: Transaction;
  readonly transaction?: Transaction;
}

const TOKENS_REFUSED = unportable(
  "tokens",
  `${REAL_NODE} cannot run a WebAssembly contract that holds tokens`,
  "Keep tokens in a script contract. Anyone can stop a module for good by sending it one.",
);

const BYTES_REFUSED = unportable(
  "bytes",
  `${REAL_NODE} cannot run a module when a transaction's content or arguments hold bytes that are not UTF-8`,
  "Send such bytes as hexadecimal.",
);

/** The JSON that a module finds at the start of the shared buffer. */
export function printInput(input: ModuleInput, execution: Execution): string {
  const { balance, contract, transaction } = input;
  if (balance?.tokens.length) refuseOrWarn(execution, TOKENS_REFUSED, "execution_raise");
  const ownerships = [contract, transaction].flatMap((each) => each?.data.ownerships ?? []);
  if (ownerships.some(({ authorizedKeys }) => authorizedKeys.length > MAX_SORTED_KEYS))
    execution.observer.warn(hashOrderWarning("An ownership's authorized_keys"));
  const json = printJson({
    arguments: new Exact(input.arguments ?? null),
    balance: heldJson(balance),
    contract: contract ? transactionJson(contract, execution.genesis) : null,
    state: new Exact(valueOfState(input.state)),
    transaction: transaction ? transactionJson(transaction, genesisOf(transaction, execution)) : null,
  });
  if (hasStrayByte(json)) refuseOrWarn(execution, BYTES_REFUSED, "execution_raise");
  return json;
}

/** Text holds such a byte as a lone surrogate, which JSON escapes. */
function hasStrayByte(json: string): boolean {
  return json.includes("\\udc") && json.replaceAll("\\\\", "").includes("\\udc");
}

/** The real node spells "no tokens" in one way for onInit and onUpgrade, and in another for the rest. */
function heldJson(balance: Balance | undefined): object {
  if (!balance) return { tokens: [], uco: 0 };
  return balance.tokens.length === 0 ? { token: {}, uco: balance.uco } : balanceJson(balance);
}

/** It goes by the previous address, since the transaction itself may be on no chain yet. */
export function genesisOf({ previousPublicKey }: Transaction, { host }: Execution): Address {
  return host.genesisAddress(addressOf(previousPublicKey));
}

export function hexJson(hex: Hex): { hex: Hex } {
  return { hex };
}

export function balanceJson({ uco, tokens }: Balance): object {
  const token = tokens
    .toSorted((a, b) => compareText(a.tokenAddress, b.tokenAddress) || Number(a.tokenId) - Number(b.tokenId))
    .map(({ amount, tokenAddress, tokenId }) => ({
      amount,
      tokenAddress: hexJson(tokenAddress),
      tokenId,
    }));
  return { token, uco };
}

/** A token transfer's fields are in snake case in a module's input, and in camel case in the node's answers. */
export function ledgerJson({ data }: Transaction, [addressKey, idKey]: readonly [string, string]): object {
  const tokenTransfers = data.tokenTransfers.map(({ amount, to, tokenAddress, tokenId }) => ({
    amount,
    to: hexJson(to),
    [addressKey]: hexJson(tokenAddress),
    [idKey]: tokenId,
  }));
  const ucoTransfers = data.ucoTransfers.map(({ amount, to }) => ({ amount, to: hexJson(to) }));
  return { token: { transfers: tokenTransfers }, uco: { transfers: ucoTransfers } };
}

function transactionJson(transaction: Transaction, genesis: Address): object {
  const { content, ownerships, recipients } = transaction.data;
  return {
    address: hexJson(transaction.address),
    data: {
      code: "",
      content,
      ledger: ledgerJson(transaction, ["token_address", "token_id"]),
      ownerships: ownerships.map(({ secret, authorizedKeys }) => ({
        authorized_keys: authorizedKeys
          .toSorted((a, b) => compareText(a.publicKey, b.publicKey))
          .map(({ publicKey, encryptedSecretKey }) => ({
            encrypted_secret_key: hexJson(encryptedSecretKey),
            public_key: hexJson(publicKey),
          })),
        secret: hexJson(secret),
      })),
      recipients: recipients.map(({ action, address, args }) => ({
        action,
        address: hexJson(address),
        args: new Exact(args),
      })),
    },
    genesis: hexJson(genesis),
    previous_public_key: hexJson(transaction.previousPublicKey),
    type: transaction.type,
  };
}
