import { storableState } from "../../chain/contract-state.js";
import type { StoredTransaction } from "../../chain/reader.js";
import { compareValues } from "../../language/arithmetic/compare.js";
import type { ActionResult } from "../../protocol/contract/contract.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { curveOf, originOf } from "../../protocol/crypto/keys.js";
import { EMPTY_DATA, type Transaction, type TransactionDraft } from "../../protocol/transaction/transaction.js";
import type { ValueMap } from "../../protocol/value/value.js";
import { addressAt, type ChainSeed, seedOf, seedOwnershipOf, standInSeed } from "../keys/keyring.js";
import { withStandInSeed } from "./stand-in.js";

/** What an action asks for: its contract's next transaction and state. */
export interface Generation {
  readonly state: ValueMap;
  readonly draft: TransactionDraft;
}

/** Undefined if the action neither built a transaction nor changed the state. */
export function generationOf(
  contract: Transaction,
  before: ValueMap,
  { next, state }: ActionResult,
): Generation | undefined {
  if (!next && (state === before || compareValues(state, before) === 0)) return undefined;
  const { code, contract: module } = contract.data;
  const draft = next ?? { version: module ? 4 : 3, type: "contract", data: { ...EMPTY_DATA, code, contract: module } };
  const ownership = seedOwnershipOf(withStandInSeed(contract));
  const ownerships = ownership ? [ownership, ...draft.data.ownerships] : draft.data.ownerships;
  return { state: storableState(state), draft: { ...draft, data: { ...draft.data, ownerships } } };
}

/** The seed that a contract's transaction gave the node, if it is that of its chain. A forked one has a stand-in. */
export function ownSeedOf(contract: StoredTransaction): ChainSeed | undefined {
  if (contract.storageKey) return { seed: standInSeed(contract.genesis) };
  const seed = seedOf(contract);
  if (!seed) return undefined;
  const chain = { seed, curve: curveOf(contract.previousPublicKey), origin: originOf(contract.previousPublicKey) };
  return addressAt(chain, contract.position) === contract.address ? chain : undefined;
}

/** What the node signs a contract's next transaction with. */
export function chainSeedOf(contract: StoredTransaction): ChainSeed {
  const chain = ownSeedOf(contract);
  if (chain) return chain;
  const reason = seedOf(contract)
    ? "the seed in its ownership is not the seed of its chain"
    : "its seed cannot be decrypted";
  throw new ContractFailure("execution_raise", `The node cannot sign for the contract: ${reason}`, {
    wireMessage: "Unable to sign contract transaction",
    hint: "Deploy it with an ownership that holds its own chain's seed, encrypted for the storage nonce public key.",
  });
}
