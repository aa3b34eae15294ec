import type { Engine } from "../engine/engine.js";
import type { Address } from "../protocol/address.js";
import type { Diagnostic } from "../protocol/contract/diagnostic.js";

/** What the real node or wallet does with a request, and the portable way. */
export type Difference = Required<Pick<Diagnostic, "code" | "message" | "hint">>;

/** Tells the node's user. The reply does not wait, so that a read still takes no turn. */
export function warn(engine: Engine, { code, message, hint }: Difference, chain?: Address): void {
  void engine.warn({ severity: "warning", code, message, hint }, chain);
}
