import { inspect } from "node:util";
import type * as engine from "../../engine/trace/entry.js";
import { formatTrace, type Namer } from "../../engine/trace/format-trace.js";
import type { Explanation, Trace, TraceEntry, TransactionEntry } from "../api/trace.js";
import { fromJson, plain, toAmount } from "./outputs.js";

export function toExplanation({ thrown, ...rest }: engine.Explanation): Explanation {
  return { ...plain(rest), ...(thrown && { thrown: { ...thrown, data: fromJson(thrown.data) } }) };
}

export function toTransactionEntry(entry: engine.TransactionEntry): TransactionEntry {
  const { kind, id, parent, time, chain, address, type, source, status, deploys, changes, error } = entry;
  const transfers = entry.transfers.map(({ to, amount, token }) =>
    token
      ? { to, amount: toAmount(amount), token: token.tokenAddress, tokenId: Number(token.tokenId) }
      : { to, amount: toAmount(amount) },
  );
  const [fee, calls, warnings] = [toAmount(entry.fee), plain(entry.calls), plain(entry.warnings)];
  const shown = {
    kind,
    id,
    parent,
    time,
    chain,
    address,
    type,
    source,
    status,
    fee,
    transfers,
    calls,
    deploys,
    warnings,
  };
  return Object.assign(shown, changes && { changes: plain(changes) }, error && { error: toExplanation(error) });
}

export function toEntry(entry: engine.TraceEntry): TraceEntry {
  if (entry.kind === "transaction") return toTransactionEntry(entry);
  return { ...plain({ ...entry, error: undefined }), ...(entry.error && { error: toExplanation(entry.error) }) };
}

export class TraceTree implements Trace {
  declare readonly entries: TraceEntry[];
  readonly #trace: engine.Trace;
  #entries: TraceEntry[] | undefined;
  readonly #format: (told?: Explanation) => string;

  /** Few tests read a trace. It is an own property all the same, so that it is compared and printed as data. */
  static readonly #lazyEntries = {
    enumerable: true,
    get(this: TraceTree) {
      this.#entries ??= this.#trace.map(toEntry);
      return this.#entries;
    },
  };

  constructor(trace: engine.Trace, namer: Namer) {
    this.#trace = trace;
    Object.defineProperty(this, "entries", TraceTree.#lazyEntries);
    this.#format = (told) => formatTrace(trace, namer, told);
  }

  static entriesOf(tree: TraceTree): engine.Trace {
    return tree.#trace;
  }

  /** The text without an explanation that stands just above it. */
  static textAfter(tree: TraceTree, told: Explanation): string {
    return tree.#format(told);
  }

  toString(): string {
    return this.#format();
  }

  [inspect.custom](): string {
    return this.#format();
  }
}
