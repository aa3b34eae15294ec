import type { Address } from "../../protocol/address.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import type { Run } from "../run.js";
import { asAddress } from "./arguments.js";
import { readChain } from "./chain.js";
import { LOOKUP_STEPS } from "./costs.js";
import type { LibraryModule } from "./definition.js";
import { Tuple } from "./foreign-values.js";
import { encodeJson } from "./json/encode.js";
import { text } from "./signature.js";

/** The fields of a definition that its id depends on, with their defaults. */
export function identityOf(definition: ValueMap) {
  return {
    name: definition.get("name") ?? "",
    symbol: definition.get("symbol") ?? "",
    decimals: definition.get("decimals") ?? 8n,
    properties: definition.get("properties") ?? ValueMap.EMPTY,
  };
}

export function idOfToken(run: Pick<Run, "charge" | "warn">, definition: ValueMap, genesis: Address): string {
  return sha256Hex(encodeJson(run, ValueMap.of({ ...identityOf(definition), genesis_address: genesis })));
}

function noToken(run: Run, name: string, reason: string): Tuple {
  run.warn(
    "token-not-found",
    `${name} found no token there (${reason}). It gives an error tuple, which is truthy and cannot be printed or stored.`,
    'Check first that Chain.get_transaction(address) is not nil and that its type is "token".',
  );
  return new Tuple(["error", reason]);
}

/** `name` is what the contract called. */
export function tokenId(run: Run, name: string, value: Value): Value {
  const address = asAddress(value, `The argument of ${name}`);
  const host = readChain(run, LOOKUP_STEPS);
  const transaction = host.transaction(address);
  if (!transaction) return noToken(run, name, "Transaction not exists");
  const { type, data } = transaction;
  if (type !== "token" && type !== "mint_rewards") return noToken(run, name, "Transaction is not of type token");
  run.charge(data.content.length);
  const definition = tryParseJson(data.content);
  if (!(definition instanceof ValueMap)) return noToken(run, name, "Error in decoding transaction");
  return idOfToken(run, definition, host.genesisAddress(address));
}

export const TOKEN: LibraryModule = [
  {
    name: "fetch_id_from_address",
    parameters: [text("address", "address")],
    returns: "hex",
    effect: "io",
    call: (run, address) => tokenId(run, "Token.fetch_id_from_address", address),
  },
];
