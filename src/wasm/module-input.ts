import { type Address, addressOf } from "../protocol/address.js";
import type { Execution } from "../protocol/contract/host.js";
import { Exact, printJson } from "../protocol/print-json.js";
import type { Balance, Transaction } from "../protocol/transaction.js";
import type { Value, ValueMap } from "../protocol/value.js";
import type { Hex } from "../support/hex.js";
import { warnUnportable } from "./warn.js";

// Keys are in alphabetical order throughout, as the real node sends them: a module may well depend on that.

export interface ModuleInput {
  readonly state: ValueMap;
  readonly arguments?: Value;
  readonly balance?: Balance;
  readonly contract?: Transaction;
  readonly transaction?: Transaction;
}

/** The JSON that a module finds at the start of the shared buffer. */
export function printInput(input: ModuleInput, execution: Execution): string {
  const { balance = { uco: 0n, tokens: [] }, contract, transaction } = input;
  if (balance.tokens.length > 0) {
    warnUnportable(execution, "tokens", "archethic-node 1.6.27 cannot run a WebAssembly contract that holds tokens");
  }
  return printJson({
    arguments: new Exact(input.arguments ?? null),
    balance: balanceJson(balance),
    contract: contract ? transactionJson(contract, execution.genesis) : null,
    state: input.state,
    transaction: transaction ? transactionJson(transaction, genesisOf(transaction, execution)) : null,
  });
}

/** It goes by the previous address, since the transaction itself may be on no chain yet. */
export function genesisOf({ previousPublicKey }: Transaction, { host }: Execution): Address {
  return host.genesisAddress(addressOf(previousPublicKey));
}

export function hexJson(hex: Hex): { hex: Hex } {
  return { hex };
}

export function balanceJson({ uco, tokens }: Balance): object {
  const token = tokens.map(({ amount, tokenAddress, tokenId }) => ({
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
        authorized_keys: authorizedKeys.map(({ publicKey, encryptedSecretKey }) => ({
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
