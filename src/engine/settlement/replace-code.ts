import { encodable } from "../../chain/rules.js";
import type { Code } from "../../chain/store/codes.js";
import type { Store } from "../../chain/store/store.js";
import type { Address } from "../../protocol/address.js";
import type { Transaction } from "../../protocol/transaction/transaction.js";
import { fromHex } from "../../support/hex.js";
import { ownSeedOf } from "../contracts/generate.js";
import { addressAt, type ChainSeed, signAt, standInSeed } from "../keys/keyring.js";
import type { Workspace } from "../workspace/workspace.js";
import { deploymentOf } from "./drafts.js";

/** A stand-in's first key is not the one that the chain's last address came from, so it is noted whose it is. */
export function linkStandIn(store: Store, chain: ChainSeed, position: number, last: Address, genesis: Address): void {
  const previous = addressAt(chain, position);
  if (previous !== last) store.aliases.set(previous, genesis);
}

/**
 * The transaction with which the node gives any chain other code. It is signed with the chain's seed if the node knows
 * that, and otherwise with a stand-in, which the chain then goes on with.
 */
export function codeReplacement(
  { store, chains, accounts }: Workspace,
  genesis: Address,
  { code, contract }: Code,
): Transaction {
  const head = chains.head(genesis);
  const position = head?.position ?? 0;
  const account = accounts.find(({ address }) => address === genesis)?.seed;
  const chain = account ? { seed: fromHex(account) } : ((head && ownSeedOf(head)) ?? { seed: standInSeed(genesis) });
  linkStandIn(store, chain, position, head?.address ?? genesis, genesis);
  const draft = deploymentOf(contract ?? code, chain.seed, { content: head?.data.content ?? "" });
  return encodable(() => signAt(chain, position, draft));
}
