import { createHmac } from "node:crypto";
import { type Address, isAddress } from "../protocol/address.js";
import { ByteReader } from "../protocol/bytes.js";
import { openOwnership } from "../protocol/crypto/encryption.js";
import { hash } from "../protocol/crypto/hash.js";
import { deriveAddress, deriveKeyPair } from "../protocol/crypto/keys.js";
import { DevnodeError } from "../support/errors.js";
import { hex, list, object } from "../support/fields/shapes.js";
import { toHex } from "../support/hex.js";
import * as a from "./answer-shapes.js";
import { dataIn } from "./questions/question.js";
import type { Upstream } from "./upstream.js";

export interface Keychain {
  readonly names: readonly string[];
  /** Undefined if it has no such service. Throws for one whose keys follow from no single seed. */
  seedOf(name: string): Buffer | undefined;
}

interface Service {
  readonly path: string;
  /** On ed25519 and SHA-256. */
  readonly isUsual: boolean;
}

const OWNERSHIP_FIELDS = "{ data { ownerships { secret authorizedPublicKeys { publicKey encryptedSecretKey } } } }";
const reader = object({ publicKey: a.publicKey, encryptedSecretKey: hex });
const owning = object({
  data: object({ ownerships: list(object({ secret: hex, authorizedPublicKeys: list(reader) })) }),
});

/** The first transaction of an access seed's chain holds the keychain's address, and that chain's last the keychain. */
export async function readKeychain(upstream: Upstream, accessSeed: Buffer): Promise<Keychain> {
  const key = deriveKeyPair(accessSeed, 0);
  async function secretIn(field: string, address: Address): Promise<Buffer | undefined> {
    const read = dataIn(object({ found: owning.nullable() }), /not.exists/i);
    const { found } = await upstream.query(`found: ${field}(address: "${address}") ${OWNERSHIP_FIELDS}`, {
      what: "the keychain",
      read,
    });
    return found?.data.ownerships
      .map(({ secret, authorizedPublicKeys: authorizedKeys }) => openOwnership({ secret, authorizedKeys }, key))
      .find(Boolean);
  }
  const address = toHex((await secretIn("transaction", deriveAddress(accessSeed, 1))) ?? Buffer.alloc(0));
  const encoded = isAddress(address) ? await secretIn("lastTransaction", address) : undefined;
  if (encoded) return decodeKeychain(encoded);
  const message = `This seed opens no keychain at ${upstream.endpoint.origin}. It must be an access seed, as the SDK's getKeychain takes.`;
  throw new DevnodeError("no_keychain", message);
}

/** A version in four bytes, the seed, and a count of services: each a name, a path, a curve and a hash. */
function decodeKeychain(encoded: Buffer): Keychain {
  const bytes = new ByteReader(encoded.subarray(4));
  const sized = () => bytes.bytes(bytes.u8());
  const seed = sized();
  const services = new Map<string, Service>();
  for (let left = bytes.u8(); left > 0; left--)
    services.set(sized().toString(), { path: sized().toString(), isUsual: bytes.u8() + bytes.u8() === 0 });
  return {
    names: [...services.keys()],
    seedOf(name) {
      const service = services.get(name);
      if (!service) return undefined;
      const { path, isUsual } = service;
      // A path that ends in an index gives each key by itself.
      if (isUsual && !/^([^/]*\/){3}0$/.test(path))
        return createHmac("sha512", seed)
          .update(hash(Buffer.from(path)))
          .digest()
          .subarray(0, 32);
      const message = `The keychain's service "${name}" cannot be used: it must be on ed25519 and SHA-256, and its path without an index, as m/650'/${name}`;
      throw new DevnodeError("unusable_service", message);
    },
  };
}
