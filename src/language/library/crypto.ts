import { contractHmac, HMAC_ALGORITHMS, hmac, signWithRecovery } from "../../protocol/contract/secrets.js";
import { HASH_ALGORITHMS, hash } from "../../protocol/crypto/hash.js";
import { bytesToText } from "../../protocol/value/text.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { fromHex, toHex } from "../../support/hex.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";
import { asBytes, asOneOf, wrongArgument } from "./arguments.js";
import type { LibraryModule } from "./definition.js";
import { record, text, withOptional } from "./signature.js";

const HASH_STEPS = 100;
const CURVE_STEPS = 5_000;
const DIGEST = /^[0-9A-F]{64}$/;

function contractSeed(run: Run, name: string): Buffer {
  const seed = run.execution.seed();
  if (seed) return seed;
  throw new Raise(
    `${name} needs the contract's seed, and the node cannot read it`,
    "Deploy the contract with an ownership that holds its seed, encrypted for the storage nonce public key.",
  );
}

/** `name` is what the contract called. */
export function hashHex(run: Run, name: string, data: Value, algorithm: Value): string {
  const bytes = asBytes(data, `The data of ${name}`, run);
  const chosen = asOneOf(algorithm, HASH_ALGORITHMS, `The algorithm of ${name}`);
  // Node has the SHA family built in. The others run in JavaScript.
  run.charge(chosen.startsWith("sha") ? HASH_STEPS + (bytes.length >>> 3) : 2 * (HASH_STEPS + bytes.length));
  return toHex(hash(bytes, chosen));
}

function authenticate(run: Run, data: Value, algorithm: Value = "sha256", key: Value = ""): string {
  const bytes = asBytes(data, "The data of Crypto.hmac", run);
  const chosen = asOneOf(algorithm, HMAC_ALGORITHMS, "The algorithm of Crypto.hmac");
  run.charge(3 * HASH_STEPS + (bytes.length >>> 3));
  if (key !== "") return toHex(hmac(bytes, chosen, asBytes(key, "The key of Crypto.hmac", run)));
  return toHex(contractHmac(bytes, chosen, run.execution.host.storageNonce, contractSeed(run, "Crypto.hmac")));
}

function sign(run: Run, digest: Value): ValueMap {
  if (typeof digest !== "string" || !DIGEST.test(digest)) {
    const expected = "a hash of 64 upper-case hexadecimal digits";
    throw wrongArgument("The argument of Crypto.sign_with_recovery", expected, digest, "Crypto.hash gives one.");
  }
  run.charge(10 * CURVE_STEPS);
  const { r, s, v } = signWithRecovery(fromHex(digest), contractSeed(run, "Crypto.sign_with_recovery"));
  return ValueMap.of({ r, s, v: BigInt(v) });
}

function decrypt(run: Run, cipher: Value): string {
  const bytes = asBytes(cipher, "The argument of Crypto.decrypt_with_storage_nonce", run);
  run.charge(CURVE_STEPS);
  const plain = run.execution.host.decryptWithStorageNonce(bytes);
  if (plain) return bytesToText(plain);
  throw new Raise(
    "Unable to decrypt data with storage nonce",
    "The data must be encrypted for this network's storage nonce public key.",
  );
}

export const CRYPTO: LibraryModule = [
  ...withOptional(1, {
    name: "hash",
    parameters: [text("data"), text("algorithm")],
    returns: "hex",
    call: (run, data, algorithm = "sha256") => hashHex(run, "Crypto.hash", data, algorithm),
  }),
  ...withOptional(1, {
    name: "hmac",
    parameters: [text("data"), text("algorithm"), text("key")],
    returns: "hex",
    call: authenticate,
  }),
  {
    name: "sign_with_recovery",
    parameters: [text("hash", "hex")],
    returns: record({ r: "hex", s: "hex", v: "integer" }),
    call: sign,
  },
  { name: "decrypt_with_storage_nonce", parameters: [text("cipher", "hex")], returns: "string", call: decrypt },
];
