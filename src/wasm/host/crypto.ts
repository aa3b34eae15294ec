import type { Execution } from "../../protocol/contract/host.js";
import { contractHmac, HMAC_ALGORITHMS, signWithRecovery } from "../../protocol/contract/secrets.js";
import { anything, object } from "../../support/fields/shapes.js";
import { fromHex, toHex } from "../../support/hex.js";
import { hex } from "../fields.js";
import { hexJson } from "../run/module-input.js";
import { REAL_NODE, unportable } from "../warn.js";
import { denyIfStrict, HostError, type HostFunction, hexOrError } from "./host-function.js";

const DIGEST_BYTES = 32;
const CURVE_OPERATION_FUEL = 500_000;

const NO_SEED = "Missing contract seed";
const NOT_DECRYPTED = "decryption failed";

const hmacRequest = object({ data: anything, hashFunction: anything.optional() });

export const CRYPTO_FUNCTIONS: Record<string, HostFunction> = {
  hmacWithStorageNonce(params, { execution }) {
    const choice = params(hmacRequest).hashFunction;
    const seed = contractSeed("hmacWithStorageNonce", execution);
    const data = fromHex(params(object({ data: hex })).data);
    const algorithm = typeof choice === "bigint" ? HMAC_ALGORITHMS[Number(choice)] : undefined;
    if (algorithm === undefined) throw new HostError("Invalid hash function");
    return hexJson(toHex(contractHmac(data, algorithm, execution.host.storageNonce, seed)));
  },

  signWithRecovery(params, { execution, tank }) {
    tank.spend(CURVE_OPERATION_FUEL);
    params(anything);
    const seed = contractSeed("signWithRecovery", execution);
    const digest = fromHex(params(hex));
    if (digest.length !== DIGEST_BYTES) {
      throw new HostError(`signWithRecovery signs a hash of ${DIGEST_BYTES} bytes, and was given ${digest.length}`);
    }
    const { r, s, v } = signWithRecovery(digest, seed);
    return { r: hexJson(r), s: hexJson(s), v };
  },

  decryptWithStorageNonce(params, { execution, tank }) {
    tank.spend(CURVE_OPERATION_FUEL);
    const clear = execution.host.decryptWithStorageNonce(fromHex(hexOrError(params, NOT_DECRYPTED)));
    if (!clear) throw new HostError(NOT_DECRYPTED);
    // The real node does not encode again what already reads as hexadecimal.
    const text = clear.toString("latin1");
    return hexJson(/^[0-9a-f]+\n?$/i.test(text) ? text : toHex(clear));
  },
};

function contractSeed(method: string, execution: Execution): Buffer {
  const seed = execution.seed();
  if (!seed) throw new HostError(NO_SEED);
  const message = `${REAL_NODE} answers every ${method} with "${NO_SEED}"`;
  const hint = "Do this in a script contract, with Crypto.hmac or Crypto.sign_with_recovery.";
  denyIfStrict(execution, unportable("seed", message, hint), NO_SEED);
  return seed;
}
