import { describeFunds, tokenOf } from "../../chain/assets.js";
import type { ChainReader } from "../../chain/reader.js";
import type { RunEntry, Trace, TraceEntry, TransactionEntry } from "../trace/entry.js";
import { childrenIn } from "../trace/read-trace.js";

function whyUnanswered(run: RunEntry, generated: Trace = []): string {
  if (run.error) return run.error.message;
  const refused = generated[0]?.error;
  return refused ? `its transaction was refused: ${refused.message}` : "it generated nothing";
}

type Children = ReadonlyMap<number | null, TraceEntry[]>;

function reportIfStranded(chains: ChainReader, children: Children, call: TransactionEntry, contract: string): void {
  const holdings = chains.holdings(contract);
  const funds = holdings.fundsFrom(call.address).filter(({ amount }) => amount > 0n);
  if (!holdings.callFrom(call.address) || funds.length === 0) return;
  const runs = (children.get(call.id) ?? []).filter(
    (entry): entry is RunEntry => entry.kind === "run" && entry.chain === contract && !entry.retry,
  );
  const [preview, run] = [runs[0], runs.at(-1)];
  // A call that would have generated nothing anyway has lost no race.
  if (preview?.status !== "superseded" || preview.idle || !run || run === preview) return;
  const amounts = funds.map((output) => describeFunds(output.amount, tokenOf(output))).join(" and ");
  const message = `The contract keeps the ${amounts} that came with ${run.label}, and does nothing for it. The call was accepted, but another was answered first, and then: ${whyUnanswered(run, children.get(run.id))}`;
  const hint =
    "A call's condition passes for all who send at once. Check again in the action, and send the funds back if it cannot be served.";
  run.status = "failed";
  run.error = { ...run.error, code: "funds_stranded", message, hint };
}

/** Marks each call of a settled race that was accepted with funds, and was left unanswered because another came first. */
export function reportStrandedFunds(chains: ChainReader, trace: Trace): void {
  const children = childrenIn(trace);
  for (const entry of trace) {
    if (entry.kind !== "transaction" || entry.status !== "accepted") continue;
    for (const { contract } of entry.calls) reportIfStranded(chains, children, entry, contract);
  }
}
