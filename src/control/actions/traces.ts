import type { Engine } from "../../engine/engine.js";
import type { Trace } from "../../engine/trace/entry.js";
import { formatTrace, summarizeEntry } from "../../engine/trace/format-trace.js";
import type { Address } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { genesisFor, namerFor } from "../accounts.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";

export function findTrace({ traces, pool, failedReads }: Engine, wanted: Address | number): Trace {
  if (typeof wanted === "number") {
    const read = failedReads.byId(wanted);
    const trace = read ? [read] : traces.ofEntry(wanted);
    if (trace) return trace;
    throw new DevnodeError("not_found", `No trace has an entry ${wanted}: it was reverted, is too old, or never was`);
  }
  if (pool.get(wanted))
    throw new DevnodeError("transaction_pending", `Transaction ${wanted} waits in the pool. Emit a block first.`);
  const own = traces.ofTransaction(wanted);
  if (own) return own;
  const [latest] = traces.activity({ limit: 1, chain: wanted });
  const trace = latest && traces.ofEntry(latest.id);
  if (trace) return trace;
  throw new DevnodeError("no_transaction", `There is no trace for ${wanted}: no transaction has had that address`);
}

export const traceActions = {
  trace: action({
    summary: "Why a transaction, accepted or refused, did what it did: the whole trace that it is in.",
    replies: "`trace`, a tree as a list of entries, and `text`, the same for a terminal.",
    inPath: "address",
    textFields: ["text"],
    parameters: {
      address: p
        .addressOrNumber("A transaction's address, an entry's id, or a genesis address for its latest trace.")
        .optional(),
      account: p.account("In place of `address`: the chain whose latest trace is wanted.").optional(),
      format: p.choice("Over HTTP, `text` sends that field alone.", ["json", "text"]).optional(),
    },
    alternatives: ["address", "account"],
    run({ engine }, { address, account }) {
      p.exactlyOne({ address, account });
      const trace = findTrace(engine, address ?? genesisFor(engine, account ?? 0));
      return { trace, text: formatTrace(trace, namerFor(engine)) };
    },
  }),

  activity: action({
    summary: "The entries of all traces, newest first.",
    replies: "`entries`, each with a one-line `summary` and without a run's states; and `next`.",
    parameters: {
      kinds: p.choices("Only these kinds.", ["transaction", "refusal", "trigger", "log"]).optional(),
      account: p.account("Only what this chain sent or ran.").optional(),
      ...p.paging,
    },
    run({ engine }, { kinds, account, limit, cursor }) {
      const chain = account === undefined ? undefined : genesisFor(engine, account);
      const found = engine.traces.activity({ limit: limit + 1, before: cursor, kinds, chain });
      const { items, next } = p.pageOf(found, limit, ({ id }) => id);
      return { entries: feedOf(engine, items), next };
    },
  }),
};

/** Entries for a feed. A state can take megabytes, so it is left to `/trace`. */
export function feedOf(engine: Engine, entries: Trace) {
  const namer = namerFor(engine);
  return entries.map((entry) => ({
    ...(entry.kind === "run" ? { ...entry, stateBefore: undefined, stateAfter: undefined } : entry),
    summary: summarizeEntry(entry, namer),
  }));
}
