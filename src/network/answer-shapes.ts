import { type Address, isAddress } from "../protocol/address.js";
import { stateHolding } from "../protocol/contract/state.js";
import { isPublicKey } from "../protocol/crypto/keys.js";
import {
  isTransactionType,
  type Output,
  type TransactionType,
  toTokenId,
  type WasmCode,
} from "../protocol/transaction/transaction.js";
import { anyValue } from "../protocol/transaction/transaction-fields.js";
import { isList, type List, ValueMap } from "../protocol/value/value.js";
import type { OutputOf } from "../support/fields/shape.js";
import { anything, hex, integer, kind, list, number, object, oneOf, text, textThat } from "../support/fields/shapes.js";
import { fromHex, isHex } from "../support/hex.js";
import { asSigned, bytesSpelledBy } from "./as-signed.js";
import { ForkError } from "./upstream.js";

// What is asked of a transaction and its outputs, and how the GraphQL answer is read.

const OUTPUT_FIELDS = "type from timestamp amount tokenAddress tokenId";
export const INPUT_FIELDS = `{ ${OUTPUT_FIELDS} }`;
export const STATEFUL_FIELDS = `{ ${OUTPUT_FIELDS} state }`;

/** Each of the three may be left out, since it may hold bytes that the real node cannot write as JSON. */
export const transactionFields = ({
  args,
  state,
  consumedState,
}: Record<"args" | "state" | "consumedState", boolean>) =>
  `{ address type version previousPublicKey previousSignature originSignature
  data { content code contract { bytecode manifest { abi { functions state } upgradeOpts { from } } }
    ledger { uco { transfers { to amount } } token { transfers { to amount tokenAddress tokenId } } }
    ownerships { secret authorizedPublicKeys { publicKey encryptedSecretKey } } actionRecipients { address action${args ? " args" : ""} } }
  validationStamp { timestamp proofOfWork proofOfIntegrity ledgerOperations { fee
    transactionMovements { to amount tokenAddress tokenId }
    unspentOutputs ${state ? STATEFUL_FIELDS : INPUT_FIELDS} consumedInputs ${consumedState ? STATEFUL_FIELDS : INPUT_FIELDS} } } }`.replace(
    /\s+/g,
    " ",
  );

export const address = textThat("an address", isAddress).map((digits) => digits.toUpperCase());
export const publicKey = textThat("a public key", isPublicKey).map((digits) => digits.toUpperCase());
export const seconds = integer(0, 2 ** 40).map(Number);
export const rate = number.map(Number);
const amount = integer(0);
const tokenId = integer(0).map(toTokenId);
const map = kind<ValueMap>("an object", (given) => given instanceof ValueMap);

const asset = { tokenAddress: address.nullable().optional(), tokenId: tokenId.nullable().optional() };
const tokenOf = ({ tokenAddress, tokenId }: OutputOf<ReturnType<typeof object<typeof asset>>>) =>
  tokenAddress ? { tokenAddress, tokenId: tokenId ?? 0 } : null;

export const unreadableState = (address: Address) =>
  new ForkError(
    `The state of ${address} holds bytes that are not text, which the network's API cannot give. To run the contract, give it a state with setState.`,
  );

/** Whether it is a state whose value was not asked for. Reading that throws. */
export const isUnreadable = (output: Output): boolean => "isUnreadable" in output;

const withoutValue = (from: Address, timestamp: number) => ({
  type: "state" as const,
  from,
  timestamp,
  isUnreadable: true,
  get state(): ValueMap {
    throw unreadableState(from);
  },
});

/** The real node has no time or source for some states of old protocol versions. An input has no state. */
export const output = object({
  type: oneOf(["UCO", "token", "state", "call"]),
  from: address.nullable(),
  timestamp: seconds.nullable(),
  amount: amount.nullable(),
  ...asset,
  state: anyValue.map(stateHolding).nullable().optional(),
})
  .rule(({ type, amount }) => amount !== null || type === "state" || type === "call", "funds have no amount")
  .rule(({ type, tokenAddress }) => (type === "token") === Boolean(tokenAddress), "only a token has a tokenAddress")
  .map((given): Output => {
    const [from, timestamp] = [given.from ?? "", 1000 * (given.timestamp ?? 0)];
    if (given.type === "state" && given.state === undefined) return withoutValue(from, timestamp);
    if (given.type === "state") return { type: "state", from, timestamp, state: given.state ?? ValueMap.EMPTY };
    if (given.type === "call") return { type: "call", from, timestamp };
    const [funds, token] = [{ from, timestamp, amount: given.amount ?? 0n }, tokenOf(given)];
    return token ? { type: "token", ...funds, ...token } : { type: "UCO", ...funds };
  });

const withoutNulls = (fields: ValueMap) => ValueMap.from(fields.entries().filter(([, field]) => field !== null));

const contract = object({ bytecode: hex, manifest: map }).map(({ bytecode, manifest }): WasmCode => {
  // The real node writes the bytes in hexadecimal twice over.
  const once = fromHex(bytecode);
  const isTwice = isHex(once.toString("latin1"));
  const parts = withoutNulls(manifest).entries();
  return {
    bytecode: isTwice ? fromHex(once.toString("latin1")) : once,
    manifest: ValueMap.from(parts.map(([name, part]) => [name, part instanceof ValueMap ? withoutNulls(part) : part])),
  };
});

/** Code is text whatever it holds, so hexadecimal there is always its bytes. */
export const code = text.nullable().map((given) => bytesSpelledBy(given ?? "") ?? given ?? "");

const data = object({
  content: text.nullable(),
  code,
  contract: contract.nullable(),
  ledger: object({
    uco: object({ transfers: list(object({ to: address, amount })) }),
    token: object({ transfers: list(object({ to: address, amount, tokenAddress: address, tokenId })) }),
  }),
  ownerships: list(object({ secret: hex, authorizedPublicKeys: list(object({ publicKey, encryptedSecretKey: hex })) })),
  actionRecipients: list(
    object({
      address,
      action: text.nullable(),
      args: anything
        .where((args) => args === null || isList(args) || args instanceof ValueMap, "a list or a map")
        .optional(),
    }),
  ),
});

const stamp = object({
  timestamp: seconds,
  proofOfWork: hex,
  proofOfIntegrity: hex.where((digits) => digits.length === 66, "a hash"),
  ledgerOperations: object({
    fee: amount,
    transactionMovements: list(object({ to: address, amount, ...asset })),
    unspentOutputs: list(output),
    consumedInputs: list(output),
  }),
});

export const transaction = object({
  address,
  type: textThat("a type of transaction", isTransactionType),
  version: integer(1, 255).map(Number),
  previousPublicKey: publicKey,
  previousSignature: hex,
  originSignature: hex,
  data,
  validationStamp: stamp,
}).map(
  ({
    type,
    data,
    validationStamp: { ledgerOperations: operations, timestamp, ...proofs },
    previousSignature,
    originSignature,
    ...signed
  }) => ({
    ...asSigned({
      ...signed,
      signatures: { previousSignature, originSignature },
      type: type as TransactionType,
      data: {
        content: data.content ?? "",
        code: data.code,
        contract: data.contract,
        ucoTransfers: data.ledger.uco.transfers,
        tokenTransfers: data.ledger.token.transfers,
        ownerships: data.ownerships.map((each) => ({ secret: each.secret, authorizedKeys: each.authorizedPublicKeys })),
        recipients: data.actionRecipients.map((each) => ({
          ...each,
          args: (each.args ?? null) as List | ValueMap | null,
        })),
      },
    }),
    stamp: {
      ...proofs,
      timestamp: 1000 * timestamp,
      fee: operations.fee,
      movements: operations.transactionMovements.map((each) => ({
        to: each.to,
        amount: each.amount,
        token: tokenOf(each),
      })),
      unspentOutputs: operations.unspentOutputs,
      consumedInputs: operations.consumedInputs,
    },
  }),
);

export type UpstreamTransaction = OutputOf<typeof transaction>;
