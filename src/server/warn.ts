import type { Engine } from "../engine/engine.js";
import { clip } from "../engine/trace/explain.js";
import type { Address } from "../protocol/address.js";
import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import { DevnodeError } from "../support/errors.js";

/** What the real node or wallet does with a request, and the portable way. */
export type Difference = Required<Pick<Diagnostic, "code" | "message" | "hint">>;

/** The text may quote a request. It is copied, since a piece of a string keeps the whole alive. */
const brief = (text: string) => structuredClone(clip(text, 500));

/** Tells the node's user. The reply does not wait, so that a read still takes no turn. */
export function warn(engine: Engine, { code, message, hint }: Difference, chain?: Address): void {
  void engine.warn({ severity: "warning", code, message: brief(message), hint: brief(hint) }, chain);
}

/** Under `--strict`, ends a request with HTTP 500 and no JSON, as a crash of the real node does. */
export class RealNodeCrash extends DevnodeError {
  constructor({ message, hint }: Difference) {
    super("real_node_crashes", `${message}. ${hint}`);
  }
}

export function crashOn(cause: string, hint: string): Difference {
  return { code: "real-node-crashes", message: `The real node crashes on ${cause}`, hint };
}

/** For an input that devnode can answer and the real node cannot. Throws `RealNodeCrash` under `--strict`. */
export function warnOfPartialList(engine: Engine, query: string): void {
  const message = `On a fork, ${query} lists only the transactions that were made here`;
  if (engine.fork) warn(engine, { code: "fork-list-partial", message, hint: "Ask for a chain, or for a type." });
}

export function warnOrCrash(engine: Engine, crash: Difference, chain?: Address): void {
  warn(engine, crash, chain);
  if (engine.options.strict) throw new RealNodeCrash(crash);
}
