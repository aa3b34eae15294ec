import { inspect } from "node:util";
import type * as engine from "../engine/trace/entry.js";
import { formatTrace, type Namer } from "../engine/trace/format-trace.js";
import type { Explanation, Trace, TraceEntry } from "./api/trace.js";
import { fromJson, plain } from "./outputs.js";

export function toExplanation({ thrown, ...rest }: engine.Explanation): Explanation {
  return { ...plain(rest), ...(thrown && { thrown: { ...thrown, data: fromJson(thrown.data) } }) };
}

export function toEntry(entry: engine.TraceEntry): TraceEntry {
  const failure = entry.error && { error: toExplanation(entry.error) };
  if (entry.kind !== "transaction") return { ...plain({ ...entry, error: undefined }), ...failure };
  const transfers = entry.transfers.map(({ to, amount, token }) => ({
    to,
    amount,
    token: token?.tokenAddress,
    tokenId: token ? Number(token.tokenId) : undefined,
  }));
  return { ...plain({ ...entry, transfers, error: undefined }), ...failure };
}

export class TraceTree implements Trace {
  readonly entries: TraceEntry[];
  readonly #format: (told?: Explanation) => string;

  constructor(trace: engine.Trace, namer: Namer) {
    this.entries = trace.map(toEntry);
    this.#format = (told) => formatTrace(trace, namer, told);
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
