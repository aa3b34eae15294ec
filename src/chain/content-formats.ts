import { UNIT } from "../protocol/amount.js";
import { anyMap } from "../protocol/transaction/transaction-fields.js";
import type { Value } from "../protocol/value/value.js";
import { describeFault, tryRead } from "../support/fields/reading.js";
import { Shape, type Shapes } from "../support/fields/shape.js";
import {
  boolean,
  either,
  entries,
  integer,
  kind,
  list,
  number,
  object,
  oneOf,
  text,
  textThat,
} from "../support/fields/shapes.js";
import { lazy } from "../support/lazy.js";

const MAX_SUPPLY = 184_467_440_737n * UNIT + 9_500_000n;
const ID_LIMIT = 256n ** 255n;
const TOKEN_ADDRESS = /^0[0-2](0[025][0-9a-f]{64}|0[134][0-9a-f]{128})$/i;
const DID = /^did:[a-z0-9]+:[a-zA-Z0-9.-_:]+/;

const loose = <Fields extends Shapes>(fields: Fields) => object(fields, "ignore");
const matching = (expected: string, pattern: RegExp) => textThat(expected, (given) => pattern.test(given));
const files = (file: Shape<unknown>) => entries(() => file).where(({ length }) => length > 0, "a file");

/** The JSON that token, hosting and keychain transactions carry. Integers are bigints, as `parseJson` reads them. */
export const formats = lazy(() => {
  const positiveNumber = number.where((given) => given > 0, "a number above zero");
  const address = matching("an address", TOKEN_ADDRESS);
  const anyInteger = kind<bigint>("an integer", (given) => typeof given === "bigint");
  // To a JSON schema 2.0 is an integer.
  const whole = new Shape((given) => (Number.isInteger(given) ? BigInt(given as number) : given));
  const issue = (leastAmount: number) => ({
    supply: integer(1, MAX_SUPPLY),
    aeip: list(whole.pipe(anyInteger)).optional(),
    recipients: list(object({ to: address, amount: integer(leastAmount), token_id: anyInteger.optional() })).optional(),
  });

  const did = matching("a DID", DID);
  const type = either(list(text), text);
  const method = loose({
    id: text,
    type,
    controller: did,
    publicKeyJwk: loose({ kty: text }).optional(),
    publicKeyMultibase: text.optional(),
  }).where((each) => !each.publicKeyJwk || !each.publicKeyMultibase, "one key");
  const methods = list(either(text, method)).optional();
  const endpoint = either(anyMap, text);

  return {
    tokenCreation: object({
      ...issue(1),
      type: oneOf(["fungible", "non-fungible"]),
      decimals: whole.pipe(integer(1, 8)).optional(),
      name: text.optional(),
      symbol: text.optional(),
      allow_mint: boolean.optional(),
      properties: anyMap.optional(),
      collection: list(
        loose({
          id: integer(0)
            .where((id) => id < ID_LIMIT, "an id of at most 255 bytes")
            .optional(),
        }),
      ).optional(),
    }),
    tokenResupply: object({ ...issue(0), token_reference: address }),
    hosting: either(
      files(text),
      object({ aewebVersion: positiveNumber, publicationStatus: oneOf(["UNPUBLISHED"]) }),
      object({
        aewebVersion: positiveNumber,
        hashFunction: oneOf(["md5", "sha1", "sha256", "sha512"]).optional(),
        publicationStatus: oneOf(["PUBLISHED"]).optional(),
        sslCertificate: text.optional(),
        metaData: files(
          loose({
            hash: text,
            size: positiveNumber,
            encoding: oneOf(["gzip"]),
            addresses: list(matching("an address", /^[0-9a-f]{68,132}$/i)).where(
              ({ length }) => length > 0,
              "an address",
            ),
          }),
        ),
      }),
    ),
    didDocument: loose({
      id: did,
      controller: did.optional(),
      alsoKnownAs: list(text).optional(),
      verificationMethod: list(method).optional(),
      authentication: methods,
      assertionMethod: methods,
      keyAgreement: methods,
      capabilityDelegation: methods,
      capabilityInvocation: methods,
      service: list(loose({ id: text, type, serviceEndpoint: either(list(endpoint), endpoint) })).optional(),
    }),
  };
});

/** The value in its format's type, or what is wrong with it. */
export function match<T>(
  format: Shape<T>,
  json: Value,
): { data: T; fault?: undefined } | { data?: undefined; fault: string } {
  const result = tryRead(format, json, { unknownFields: "refuse" });
  if (!result.faults) return { data: result.value };
  const [fault] = result.faults;
  const place = fault.path.length > 0 ? `at "${fault.path.join(".").slice(0, 200)}", ` : "";
  return { fault: place + describeFault(fault) };
}
