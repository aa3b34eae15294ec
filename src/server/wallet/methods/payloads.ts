import type { Engine } from "../../../engine/engine.js";
import { addressAt, type ChainSeed, keyAt } from "../../../engine/keys/keyring.js";
import { ecDecrypt, ecEncrypt } from "../../../protocol/crypto/encryption.js";
import type { KeyPair } from "../../../protocol/crypto/keys.js";
import { counted } from "../../../support/count.js";
import { DevnodeError } from "../../../support/errors.js";
import { boolean, list, object, text } from "../../../support/fields/shapes.js";
import { fromHex, isHex, toHex } from "../../../support/hex.js";
import { type Method, withPayload } from "../method.js";
import { describeService, MAX_ITEMS, serviceFields } from "./service-payload.js";

const bytes = object({ payload: text, isHexa: boolean.default(false) })
  .rule(({ payload, isHexa }) => !isHexa || isHex(payload), "isHexa is set, but the payload is not hexadecimal")
  .map(({ payload, isHexa }) => (isHexa ? fromHex(payload) : Buffer.from(payload)));

const request = object({ ...serviceFields, payloads: list(bytes, MAX_ITEMS).default<Buffer[]>([]) });

/** As in the real wallet, the key at the chain's length, which each transaction moves on. */
function presentKey({ chains }: Engine, chain: ChainSeed): KeyPair {
  return keyAt(chain, chains.length(addressAt(chain, 0)));
}

function approvedUse(verb: string, use: (key: KeyPair, payloads: Buffer[]) => object): Method {
  return withPayload(request, ({ engine, keychain, whenApproved }, given) => {
    const chain = keychain.chainOf(given.serviceName, given.pathSuffix);
    const summary = `${verb} ${counted(given.payloads.length, "payload")} as ${describeService(given)}`;
    return whenApproved(summary, async () => use(presentKey(engine, chain), given.payloads));
  });
}

function decrypt(key: KeyPair, cipher: Buffer, position: number): Buffer {
  const clear = ecDecrypt(cipher, key);
  if (clear) return clear;
  throw new DevnodeError(
    "undecryptable",
    `Payload ${position} was not encrypted for the service's present key, ${key.publicKey}. Each transaction of the service changes that key.`,
  );
}

export const payloadMethods: Record<string, Method> = {
  signPayloads: approvedUse("Sign", (key, payloads) => ({
    signedPayloads: payloads.map((payload) => ({ signedPayload: key.sign(payload) })),
  })),

  decryptPayloads: approvedUse("Decrypt", (key, payloads) => ({
    decryptedPayloads: payloads.map((cipher, position) => ({
      decryptedPayload: toHex(decrypt(key, cipher, position)),
    })),
  })),

  encryptPayloads: withPayload(request, ({ engine, keychain }, { serviceName, pathSuffix, payloads }) => {
    const { publicKey } = presentKey(engine, keychain.chainOf(serviceName, pathSuffix));
    return {
      encryptedPayloads: payloads.map((payload) => ({ encryptedPayload: toHex(ecEncrypt(payload, publicKey)) })),
    };
  }),
};
