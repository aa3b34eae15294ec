import { stateIn } from "../../chain/assets.js";
import { requireContract } from "../../chain/contract-state.js";
import { isSameCode } from "../../chain/store/codes.js";
import { isUnreadable, type UpstreamTransaction } from "../../network/answer-shapes.js";
import { fromUnits } from "../../protocol/amount.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { Recipient, TransactionData } from "../../protocol/transaction/transaction.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { parseJson } from "../../protocol/value/parse-json.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { asStored } from "../../protocol/value/stored-value.js";
import { compareKeys, identical, type Value, type ValueMap } from "../../protocol/value/value.js";
import type { Generation } from "../contracts/generate.js";
import type { SettlementContext } from "../settlement/context.js";
import { runTrigger, withProvisionalStamp } from "../settlement/run-trigger.js";
import { describeChanges } from "../trace/describe-changes.js";
import { formatChange } from "../trace/format-changes.js";
import { inputsOf } from "../trace/run-inputs.js";

/** A call that happened on the forked network. */
export interface NetworkCall {
  readonly call: UpstreamTransaction;
  readonly recipient: Recipient;
  /** The transaction with which the contract answered it, if it has. */
  readonly answer: UpstreamTransaction | undefined;
}

export interface Repetition {
  /** The id of its entry. */
  readonly run: number;
  /** The parts of its result that are not the network's, each from theirs to its own. */
  readonly differences: string[];
  readonly warnings: readonly Diagnostic[];
}

/** As the network's API shows it, with every key as text. */
const asShown = (value: Value) => parseJson(valueToJson(value), { lenient: true });

const sorted = (items: readonly Value[]) => items.toSorted(compareKeys);

const PARTS: Record<string, (data: TransactionData) => Value> = {
  content: ({ content }) => content,
  "UCO transfers": ({ ucoTransfers }) => sorted(ucoTransfers.map(({ to, amount }) => [to, fromUnits(amount)])),
  "token transfers": ({ tokenTransfers }) =>
    sorted(tokenTransfers.map((each) => [each.to, fromUnits(each.amount), each.tokenAddress, BigInt(each.tokenId)])),
  calls: ({ recipients }) =>
    sorted(recipients.map(({ address, action, args }) => [address, action, args && asShown(asStored(args).stored)])),
};

function differencesOf(generation: Generation | undefined, answer: UpstreamTransaction | undefined): string[] {
  if (!generation) return answer ? ["no transaction"] : [];
  if (!answer) return ["a transaction, which the network may have refused"];
  const { draft, state } = generation;
  const { type, data } = answer.transaction;
  const outputs = answer.stamp.unspentOutputs;
  const theirState = outputs.some(isUnreadable) ? undefined : stateIn(outputs);
  const changes = theirState ? describeChanges(theirState, asShown(state) as ValueMap) : [];
  const parts = Object.entries(PARTS).flatMap(([name, read]) => {
    const [theirs, ours] = [read(data), read(draft.data)];
    return identical(theirs, ours) ? [] : `${name}: ${inspectValue(theirs)} -> ${inspectValue(ours)}`;
  });
  return [
    ...(draft.type === type ? [] : [`type: ${type} -> ${draft.type}`]),
    ...(isSameCode(draft.data, data) ? [] : ["other code"]),
    ...changes.map(formatChange),
    ...parts,
  ];
}

/**
 * Runs it against the contract as the fork has it, and keeps only the run. On a fork from before the call, it runs as
 * it did while the network validated it.
 */
export async function repeatCall(
  context: SettlementContext,
  { call, recipient, answer }: NetworkCall,
): Promise<Repetition> {
  const contract = requireContract(recipient.address, context.chains.last(recipient.address));
  const stored = context.chains.transaction(call.transaction.address);
  const transaction = stored ?? withProvisionalStamp(call.transaction, call.stamp.timestamp);
  const named = transaction.data.recipients[call.transaction.data.recipients.indexOf(recipient)] as Recipient;
  const cause = { kind: "transaction", transaction, recipient: named } as const;
  // The call is known to wait there, which is no sign of a stall.
  const plain = { ...context, findCaveats: undefined };
  const { entry, generation } = await runTrigger(plain, contract, cause, undefined, { provisional: !stored });
  // No chain here holds the call, so the run must.
  inputsOf(entry)?.onRefusal?.();
  return { run: entry.id, differences: differencesOf(generation, answer), warnings: entry.warnings };
}
