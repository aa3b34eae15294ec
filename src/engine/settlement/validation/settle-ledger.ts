import { describeFunds, type Funds, tokenOf } from "../../../chain/assets.js";
import { stateOutputs } from "../../../chain/contract-state.js";
import type { Flows } from "../../../chain/ledger.js";
import { Refusal } from "../../../chain/refusal.js";
import { Spending, twinName } from "../../../chain/spending.js";
import { type Address, BURN_ADDRESS } from "../../../protocol/address.js";
import type { Output } from "../../../protocol/transaction/transaction.js";
import type { ValueMap } from "../../../protocol/value/value.js";
import type { TransactionEntry } from "../../trace/entry.js";
import type { SettlementContext } from "../context.js";
import type { Generator } from "../run-trigger.js";

interface Wanted {
  readonly address: Address;
  readonly flows: Flows;
  readonly fee: bigint;
  readonly state: ValueMap;
}

function answeredBy({ run: { taken }, call }: Generator): readonly Output[] {
  return call && !taken.some(({ id }) => id === call.id) ? [...taken, call] : taken;
}

function warnOfLostTwins(entry: TransactionEntry, created: readonly Funds[]): void {
  const toItself = entry.transfers.filter(({ to }) => to === entry.chain);
  if (toItself.length === 0) return;
  const change = new Set(created.map(twinName));
  for (const { amount, token } of toItself.filter((movement) => change.has(twinName(movement)))) {
    entry.warnings.push({
      severity: "warning",
      code: "equal-outputs",
      message: `${describeFunds(amount, token)} is lost: the chain pays itself exactly its change, and the real node stores two equal outputs as one`,
      hint: "Leave out the transfer to the sender's own chain: what is not sent stays there.",
    });
  }
}

function warnOfDoubledSupply(entry: TransactionEntry, { minted, movements }: Flows, consumed: readonly Funds[]): void {
  const merged = minted.length === 1 && consumed.find((input) => input.from === BURN_ADDRESS && !("id" in input));
  if (!merged || movements.some(({ token }) => token?.tokenAddress === minted[0]?.tokenAddress)) return;
  entry.warnings.push({
    severity: "warning",
    code: "resupply-counted-twice",
    message: `The resupply of ${describeFunds(merged.amount, tokenOf(merged))} counts twice, as on the real node: it sends none of the token, and its chain holds some already`,
    hint: "Give the resupply a recipient, which may be its own chain.",
  });
}

/** What a transaction consumes and leaves its chain, or a `Refusal` for want of funds. `entry.transfers` is resolved. */
export function settleLedger(
  { chains, timestamp }: SettlementContext,
  { address, flows, fee, state }: Wanted,
  entry: TransactionEntry,
  generator: Generator | undefined,
): { consumedInputs: Output[]; unspentOutputs: Output[]; unlocked: Funds[] } {
  const holdings = chains.holdings(entry.chain);
  const answered = generator ? answeredBy(generator) : [];
  // Only a contract must leave alone what came with calls that it does not answer.
  const unlocked = (generator ? answered : holdings.waitingCalls()).flatMap(({ from }) => holdings.fundsFrom(from));
  const spending = new Spending(holdings, unlocked, flows, fee, timestamp);
  const shortfall = spending.shortfall();
  if (shortfall) {
    const lacksOnlyFee = (fee > 0n && !new Spending(holdings, unlocked, flows, 0n, timestamp).shortfall()) || undefined;
    throw new Refusal("insufficient_funds", `Insufficient funds: ${entry.chain} ${shortfall}`, {
      lacksOnlyFee,
    });
  }
  const { consumed, created } = spending.settle(address);
  warnOfLostTwins(entry, created);
  warnOfDoubledSupply(entry, flows, consumed);
  const { stateOutput } = holdings;
  const consumedInputs = [
    ...consumed.filter(({ type }) => type === "UCO"),
    ...answered,
    ...(stateOutput && entry.source !== "impersonated" ? [stateOutput] : []),
    ...consumed.filter(({ type }) => type === "token"),
  ];
  return { consumedInputs, unspentOutputs: [...stateOutputs(state, address, timestamp), ...created], unlocked };
}
