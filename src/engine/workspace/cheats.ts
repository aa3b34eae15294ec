import { assetKey, describeFunds, fundsOutput, stateIn, tokenOf } from "../../chain/assets.js";
import { requireContract, storableState } from "../../chain/contract-state.js";
import type { StoredOutput } from "../../chain/holdings.js";
import { type Address, BURN_ADDRESS } from "../../protocol/address.js";
import { MAX_AMOUNT } from "../../protocol/amount.js";
import type { Output, TokenId } from "../../protocol/transaction/transaction.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import type { ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { recordNote } from "./notes.js";
import type { Workspace } from "./workspace.js";

// Changes that no transaction could make. Those who call them hold the engine's turn.

function replace(
  workspace: Workspace,
  genesis: Address,
  isReplaced: (output: StoredOutput) => boolean,
  given: Output,
  note: string,
): void {
  const { store, chains } = workspace;
  const isNothing = "amount" in given ? given.amount === 0n : stateIn([given]).size === 0;
  store.outputs.replace(genesis, chains.holdings(genesis).outputs().filter(isReplaced), isNothing ? [] : [given]);
  // Its time tells a fork of this chain when the others went.
  if (isNothing) store.outputs.insertSpent(genesis, given);
  recordNote(workspace, genesis, note);
}

export function setBalance(workspace: Workspace, address: Address, amount: bigint, token: TokenId | null): void {
  if (amount < 0n || amount > MAX_AMOUNT) {
    throw new DevnodeError("invalid_amount", `A balance must be from 0 to ${MAX_AMOUNT}, not ${amount}`);
  }
  const output = fundsOutput(BURN_ADDRESS, workspace.clock.now(), amount, token);
  const isSameAsset = (each: StoredOutput) => "amount" in each && assetKey(tokenOf(each)) === assetKey(token);
  const note = `balance set to ${describeFunds(amount, token)}`;
  replace(workspace, workspace.chains.genesisOf(address), isSameAsset, output, note);
}

export function setState(workspace: Workspace, address: Address, given: ValueMap, merge: boolean): void {
  const { chains, clock } = workspace;
  const { genesis, address: from } = requireContract(address, chains.last(address));
  const merged = () => given.entries().reduce((state, [key, value]) => state.set(key, value), chains.state(genesis));
  const state = storableState(merge ? merged() : given);
  const output: Output = { type: "state", from, timestamp: clock.now(), state };
  replace(workspace, genesis, ({ type }) => type === "state", output, `state set to ${inspectValue(state)}`);
}
