import { isIPv4 } from "node:net";
import { defaultSeeds } from "../engine/keys/accounts.js";
import { networkSeed } from "../engine/keys/node-keys.js";
import { readKeychain } from "../network/keychain.js";
import type { Upstream } from "../network/upstream.js";
import { DevnodeError } from "../support/errors.js";
import { type Hex, toHex } from "../support/hex.js";
import { lazy } from "../support/lazy.js";
import { didYouMean } from "../support/suggest.js";
import { seedBytes, seedOfName } from "../testing/set-up/named-chains.js";

/** What the user gave: the deployer's own seed, or the one that opens a keychain in which it is a service. */
export interface Secret {
  readonly seed: string;
  readonly service?: string;
}

/** The seeds of a set-up's chains on a network. */
export interface Keys {
  readonly deployer: Hex;
  seedOf(name: string): Hex;
}

const publicSeeds = lazy(
  () => new Set([...defaultSeeds(), ...["faucet", "wallet keychain"].map(networkSeed)].map(toHex)),
);

function isLoopback(origin: string): boolean {
  const { hostname } = new URL(origin);
  return isIPv4(hostname) ? hostname.startsWith("127.") : hostname === "[::1]" || hostname === "localhost";
}

/** Anyone could take what such a seed holds or owns. */
export function refusePublicSeed(seed: Buffer, origin: string): void {
  if (isLoopback(origin) || !publicSeeds().has(toHex(seed))) return;
  const message = `This is one of devnode's public development seeds, which everyone has. It is refused for ${origin}, which is not on this machine.`;
  throw new DevnodeError("public_seed", message);
}

export async function keysOf({ seed, service }: Secret, upstream: Upstream): Promise<Keys> {
  const bytes = seedBytes(seed);
  refusePublicSeed(bytes, upstream.endpoint.origin);
  if (service === undefined) return { deployer: toHex(bytes), seedOf: (name) => seedOfName(toHex(bytes), name) };
  const keychain = await readKeychain(upstream, bytes);
  const own = keychain.seedOf(service);
  if (!own) {
    const { names } = keychain;
    const message = `The keychain has no service "${service}" to pay.${didYouMean(service, names)} Name one with --deployer: ${names.join(", ")}`;
    throw new DevnodeError("service_not_found", message);
  }
  const deployer = toHex(own);
  return {
    deployer,
    seedOf(name) {
      const found = keychain.seedOf(name);
      return found ? toHex(found) : seedOfName(deployer, name);
    },
  };
}
