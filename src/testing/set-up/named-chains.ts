import { createHmac } from "node:crypto";
import { type Hex, isHex, toHex } from "../../support/hex.js";

/** As the SDK reads a seed: as hexadecimal, or else as text. */
export const seedBytes = (seed: string): Buffer => Buffer.from(seed, isHex(seed) ? "hex" : "utf8");

/** The seed of a name's chain. Contracts on real networks are found again by it: never change it. */
export function seedOfName(deployerSeed: string, name: string): Hex {
  return toHex(createHmac("sha256", seedBytes(deployerSeed)).update(`devnode chain ${name.normalize()}`).digest());
}
