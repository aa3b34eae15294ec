import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import { ContractFailure, type FailureKind } from "../protocol/contract/failure.js";
import type { Execution } from "../protocol/contract/host.js";

export const REAL_NODE = "archethic-node 1.6.27";

/** Something that goes otherwise on the real node. A trace keeps one warning for each topic. */
export function unportable(topic: string, message: string, hint: string): Diagnostic {
  return { severity: "warning", code: `wasm-unportable-${topic}`, message, hint };
}

/** For what the real node refuses: it fails under `strict`, and otherwise warns. */
export function refuseOrWarn(
  { meter, observer }: Execution,
  warning: Diagnostic,
  kind: FailureKind,
  wireMessage?: string,
): void {
  if (meter.strict) throw new ContractFailure(kind, warning.message, { hint: warning.hint, wireMessage });
  observer.warn(warning);
}

/** A failure that the real node does not survive in good order. A caller cannot tell, but a timer's contract can. */
export class Crash extends ContractFailure {}
