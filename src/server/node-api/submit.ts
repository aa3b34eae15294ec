import type { ServerResponse } from "node:http";
import type { Engine } from "../../engine/engine.js";
import { type Address, addressOf } from "../../protocol/address.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { Exact } from "../../protocol/value/print-json.js";
import type { ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { object } from "../../support/fields/shapes.js";
import { warn } from "../warn.js";
import { hex, InvalidForm, publicKey, readForm } from "./form.js";
import type { NodeApi } from "./node-api.js";

// What JSON-RPC and the REST routes both do.

const MAX_CERTIFICATE_BYTES = 9057;

/** The real node replies before it validates, so even a refused transaction is pending. Subscribers hear the rest. */
const pending = (address: Address) => ({ status: "pending", transaction_address: address });

const NOT_WAITED = {
  code: "sent-before-confirmation",
  message:
    "A chain's next transaction was sent before its last was confirmed. The real node replies before it validates, so it may refuse the second",
  hint: "Wait for transactionConfirmed, as the SDK's fullConfirmation does, before sending the next.",
};

/** Resolves after the commit. Throws the `DevnodeError` `transaction_exists` or `pool_full`. */
export async function submitTransaction(api: NodeApi, transaction: Transaction, response: ServerResponse) {
  if (api.outcomes.isUnconfirmed(addressOf(transaction.previousPublicKey))) warn(api.engine, NOT_WAITED);
  api.outcomes.expect(transaction.address);
  api.replies.expect(transaction.address, response);
  await api.engine.submit(transaction);
  return pending(transaction.address);
}

export function estimateFee(engine: Engine, { type }: Transaction) {
  const { eur, usd } = engine.oracle.price();
  return { fee: engine.feeFor(type), rates: { eur: new Exact(eur), usd: new Exact(usd) } };
}

const originKey = object({
  certificate: hex
    .rule(({ length }) => length <= MAX_CERTIFICATE_BYTES * 2, "Certificate size exceeds limit")
    .optional(),
  origin_public_key: publicKey,
});

const ADDING_ORIGIN_KEY = {
  code: "real-node-crashes",
  message: "The real node crashes or stalls on a request to add an origin key",
  hint: "Sign with the SDK's Utils.originPrivateKey, which every network knows.",
};

/** Throws `InvalidForm`. */
export async function addOriginKey(engine: Engine, fields: ValueMap) {
  const { certificate, origin_public_key: key } = readForm(originKey, fields);
  const refusal = (message: string) => new InvalidForm({ origin_public_key: [message] });
  const [curve = 0, origin = 0] = Buffer.from(key, "hex");
  if (curve > 2) throw refusal(`Invalid Curve ${curve}`);
  if (origin > 3) throw refusal(`Invalid Origin ${origin}`);
  warn(engine, ADDING_ORIGIN_KEY);
  try {
    return pending((await engine.addOriginKey(key, certificate)).address);
  } catch (error) {
    throw error instanceof DevnodeError && error.code === "origin_key_exists" ? refusal("Already Exists") : error;
  }
}
