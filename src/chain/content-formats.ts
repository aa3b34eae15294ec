import type { ZodType } from "zod";
import { UNIT } from "../protocol/amount.js";
import { isList, type Value, ValueMap } from "../protocol/value.js";
import { lazy, lazyRequire } from "../support/lazy.js";

const zod = lazyRequire<typeof import("zod")>("zod");

const MAX_SUPPLY = 184_467_440_737n * UNIT + 9_500_000n;
const TOKEN_ADDRESS = /^0[0-2](0[025][0-9a-f]{64}|0[134][0-9a-f]{128})$/i;
const DID = /^did:[a-z0-9]+:[a-zA-Z0-9.-_:]+/;

/** The JSON that token, hosting and keychain transactions carry. Integers are bigints, as `parseJson` reads them. */
export const formats = lazy(() => {
  const { z } = zod();
  const positiveNumber = z.union([z.bigint().positive(), z.number().positive()]);
  const address = z.string().regex(TOKEN_ADDRESS, "expected an address");
  const tokenId = z.bigint().min(0n).max(BigInt(Number.MAX_SAFE_INTEGER));
  const issue = (leastAmount: bigint) => ({
    supply: z.bigint().positive().max(MAX_SUPPLY),
    aeip: z.array(z.bigint()).optional(),
    recipients: z
      .array(z.strictObject({ to: address, amount: z.bigint().min(leastAmount), token_id: tokenId.optional() }))
      .optional(),
  });

  const did = z.string().regex(DID, "expected a DID");
  const kind = z.union([z.string(), z.array(z.string())]);
  const method = z.looseObject({
    id: z.string(),
    type: kind,
    controller: did,
    publicKeyJwk: z.looseObject({ kty: z.string() }).optional(),
    publicKeyMultibase: z.string().optional(),
  });
  const soundMethod = method.refine((each) => !each.publicKeyJwk || !each.publicKeyMultibase, "expected one key");
  const methods = z.array(z.union([z.string(), soundMethod])).optional();
  const endpoint = z.union([z.string(), z.looseObject({})]);

  return {
    tokenCreation: z.strictObject({
      ...issue(1n),
      type: z.enum(["fungible", "non-fungible"]),
      decimals: z.bigint().min(1n).max(8n).optional(),
      name: z.string().optional(),
      symbol: z.string().optional(),
      allow_mint: z.boolean().optional(),
      properties: z.looseObject({}).optional(),
      collection: z.array(z.looseObject({ id: tokenId.optional() })).optional(),
    }),
    tokenResupply: z.strictObject({ ...issue(0n), token_reference: address }),
    hosting: z.union([
      z.record(z.string(), z.string()).refine(isNotEmpty, "expected a file"),
      z.strictObject({ aewebVersion: positiveNumber, publicationStatus: z.literal("UNPUBLISHED") }),
      z.strictObject({
        aewebVersion: positiveNumber,
        hashFunction: z.enum(["md5", "sha1", "sha256", "sha512"]).optional(),
        publicationStatus: z.literal("PUBLISHED").optional(),
        sslCertificate: z.string().optional(),
        metaData: z
          .record(
            z.string(),
            z.looseObject({
              hash: z.string(),
              size: positiveNumber,
              encoding: z.literal("gzip"),
              addresses: z.array(z.string().regex(/^[0-9a-f]{68,132}$/i)).min(1),
            }),
          )
          .refine(isNotEmpty, "expected a file"),
      }),
    ]),
    didDocument: z.looseObject({
      id: did,
      controller: did.optional(),
      alsoKnownAs: z.array(z.string()).optional(),
      verificationMethod: z.array(soundMethod).optional(),
      authentication: methods,
      assertionMethod: methods,
      keyAgreement: methods,
      capabilityDelegation: methods,
      capabilityInvocation: methods,
      service: z
        .array(z.looseObject({ id: z.string(), type: kind, serviceEndpoint: z.union([endpoint, z.array(endpoint)]) }))
        .optional(),
    }),
  };
});

function isNotEmpty(record: object): boolean {
  return Object.keys(record).length > 0;
}

function toPlain(value: Value): unknown {
  if (isList(value)) return value.map(toPlain);
  if (!(value instanceof ValueMap)) return value;
  return Object.fromEntries(value.entries().map(([key, field]) => [key, toPlain(field)]));
}

/** The value in its format's type, or what is wrong with it. */
export function match<T>(
  format: ZodType<T>,
  value: Value,
): { data: T; fault?: undefined } | { data?: undefined; fault: string } {
  const result = format.safeParse(toPlain(value));
  if (result.success) return { data: result.data };
  const [issue] = result.error.issues;
  const message = issue?.message.replaceAll("bigint", "integer");
  return { fault: issue?.path.length ? `at "${issue.path.join(".")}", ${message}` : `${message}` };
}
