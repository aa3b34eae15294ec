import type { ServerResponse } from "node:http";
import type { Engine } from "../../engine/engine.js";
import type { Address } from "../../protocol/address.js";
import { Exact } from "../../protocol/print-json.js";
import type { Transaction } from "../../protocol/transaction.js";
import { DevnodeError } from "../../support/errors.js";
import { asHex, asPublicKey, type Form, where } from "./form.js";
import type { NodeApi } from "./node-api.js";

// What JSON-RPC and the REST routes both do.

const MAX_CERTIFICATE_BYTES = 9057;

/** The real node replies before it validates, so even a refused transaction is pending. Subscribers hear the rest. */
const pending = (address: Address) => ({ status: "pending", transaction_address: address });

/** Resolves after the commit. Throws the `DevnodeError` `transaction_exists` or `pool_full`. */
export async function submitTransaction(api: NodeApi, transaction: Transaction, response: ServerResponse) {
  api.replies.expect(transaction.address, response);
  await api.engine.submit(transaction);
  return pending(transaction.address);
}

export function estimateFee(engine: Engine, { type }: Transaction) {
  const { eur, usd } = engine.oracle.price();
  return { fee: engine.feeFor(type), rates: { eur: new Exact(eur), usd: new Exact(usd) } };
}

/** Undefined if it was refused: the form then says why. */
export async function addOriginKey(engine: Engine, form: Form) {
  const name = "origin_public_key";
  const fits = ({ length }: string) => length <= MAX_CERTIFICATE_BYTES * 2;
  const certificate = form.optional("certificate", where(asHex, fits, "Certificate size exceeds limit"));
  const key = form.required(name, asPublicKey);
  if (!form.isValid) return undefined;
  const [curve = 0, origin = 0] = Buffer.from(key, "hex");
  if (curve > 2) return form.refuse(name, `Invalid Curve ${curve}`);
  if (origin > 3) return form.refuse(name, `Invalid Origin ${origin}`);
  try {
    return pending((await engine.addOriginKey(key, certificate)).address);
  } catch (error) {
    if (error instanceof DevnodeError && error.code === "origin_key_exists") return form.refuse(name, "Already Exists");
    throw error;
  }
}
