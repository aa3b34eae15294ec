import type { StoredTransaction } from "../chain/reader.js";
import { transactionToJson } from "../chain/transaction-json.js";
import type { Engine } from "../engine/engine.js";
import { addressAt, standInSeed } from "../engine/keys/keyring.js";
import type { Address } from "../protocol/address.js";
import { printJson } from "../protocol/value/print-json.js";
import { DevnodeError } from "../support/errors.js";
import { toSeconds } from "../support/time.js";
import type { Failed } from "../testing/set-up/run-set-up.js";
import { chainsOf, type Step } from "./rehearsal.js";

// What steps that passed on the fork may yet meet on the network.

/** A call that has had no answer for this long is taken to get none. */
export const LOST_AFTER_SECONDS = 600;

/** Of the chains that the steps touch, before them. */
export function lengthsBefore(steps: readonly Step[], { chains }: Engine): Map<Address, number> {
  const added = steps.flatMap(({ transaction, answers }) => [transaction, ...answers]);
  const lengthOf = (chain: Address) => chains.length(chain) - added.filter(({ genesis }) => genesis === chain).length;
  return new Map(steps.flatMap(chainsOf).map((chain) => [chain, lengthOf(chain)]));
}

/** A fork continues a network's contract under other addresses than the network will, and no step may name one. */
export function findStandIn(steps: readonly Step[]): Failed | undefined {
  const texts = steps.map(({ transaction }) => printJson(transactionToJson(transaction).data).toUpperCase());
  const named = steps
    .flatMap(({ answers }) => answers)
    .filter(({ genesis, position, address }) => address === addressAt({ seed: standInSeed(genesis) }, position))
    .find(({ address }) => texts.some((text) => text.includes(address)));
  if (!named) return undefined;
  const message = `A transaction names ${named.address}, which a contract's answer has only on the fork. Use addressOf(name, index), or send that step in a later run.`;
  return { error: new DevnodeError("address_only_on_fork", message) };
}

const callsIn = (transaction: StoredTransaction) => printJson(transactionToJson(transaction).data.recipients);

/** A contract that has yet to answer a run that was stopped, if the first step would pay for the same call again. */
export function findAwaited(steps: readonly Step[], engine: Engine): Address | undefined {
  const at = (genesis: Address, position = 0) =>
    position > 0 ? engine.chains.range(genesis, position, position)[0] : undefined;
  const { transaction, answers } = steps[0] ?? {};
  const last = transaction && answers?.length ? at(transaction.genesis, transaction.position - 1) : undefined;
  if (!transaction || !last || callsIn(last) !== callsIn(transaction)) return undefined;
  if (engine.now() - toSeconds(last.stamp.timestamp) > LOST_AFTER_SECONDS) return undefined;
  const lengths = lengthsBefore(steps, engine);
  // One that is called by another contract shows only by its time that it has not answered.
  return answers?.find(({ genesis }) => {
    const { timestamp = 0, consumedInputs = [] } = at(genesis, lengths.get(genesis))?.stamp ?? {};
    if (timestamp !== last.stamp.timestamp) return timestamp < last.stamp.timestamp;
    return last.stamp.recipients.includes(genesis) && !consumedInputs.some(({ from }) => from === last.address);
  })?.genesis;
}
