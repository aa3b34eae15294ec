import type { Address } from "../protocol/address.js";
import { DevnodeError } from "../support/errors.js";

/** An address stays as it was given, even if it is not its chain's first. */
export function addressFor(
  { accounts }: { readonly accounts: readonly { readonly address: Address }[] },
  reference: number | Address,
): Address {
  const address = typeof reference === "string" ? reference : accounts[reference]?.address;
  if (address) return address;
  const known = accounts.length > 0 ? `they go from 0 to ${accounts.length - 1}` : "the node has none";
  throw new DevnodeError("unknown_account", `There is no prefunded account ${reference}: ${known}`);
}
