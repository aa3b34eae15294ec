import { basename, parse } from "node:path";
import type { Invoke } from "../../control/types.js";
import { type Address, isAddress, parseAddress } from "../../protocol/address.js";
import { deriveAddress } from "../../protocol/crypto/keys.js";
import { DevnodeError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { seedBytes, seedOfName } from "../set-up/named-chains.js";
import { toFileName } from "./inputs.js";

export interface NamedContract {
  readonly address: Address;
  readonly file: string;
}

/** How many of the latest contracts are known by their files. */
const NAMED_CONTRACTS = 1000;

/** Also what was meant as one and is mistyped, so that the error says what an address is. */
export const looksLikeAddress = (text: string) => /^\s*(0x)?[0-9a-f]{20,}\s*$/i.test(text) || isAddress(text);

/** The latest first. */
export async function namedContracts(invoke: Invoke): Promise<NamedContract[]> {
  const { contracts } = await invoke("contracts", { limit: NAMED_CONTRACTS });
  return contracts.flatMap(({ address, file }) => (file ? { address, file } : []));
}

/**
 * An address, or the latest deployment of a file: by its path, or by its name if no other file has that. Or else the name
 * that a set-up of the deployer gave it.
 */
export function contractNamed(given: string, contracts: readonly NamedContract[], deployerSeed?: string): Address {
  if (looksLikeAddress(given)) return parseAddress(given);
  const exact = contracts.find(({ file }) => file === given || file === toFileName(given));
  const alike = contracts.filter(({ file }) => given === basename(file) || given === parse(file).name);
  const paths = [...new Set(alike.map(({ file }) => file))];
  const found = exact ?? (paths.length === 1 ? alike[0] : undefined);
  if (found) return found.address;
  const chain = deployerSeed && deriveAddress(seedBytes(seedOfName(deployerSeed, given)), 0);
  if (chain && contracts.some(({ address }) => address === chain)) return chain;
  if (paths.length > 1) throw new DevnodeError("ambiguous_contract", `"${given}" may be ${paths.join(" or ")}`);
  const suggestion = didYouMean(
    given,
    contracts.flatMap(({ file }) => [file, basename(file)]),
  );
  const message = `"${given}" is neither an address nor a file that was deployed since the node started.`;
  throw new DevnodeError("no_contract", message + suggestion);
}
