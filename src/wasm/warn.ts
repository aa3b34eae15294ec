import type { Execution } from "../protocol/contract/host.js";

/** Says that something works here which fails on the real node. A trace keeps one warning for each topic. */
export function warnUnportable({ observer }: Execution, topic: string, message: string, hint?: string): void {
  observer.warn({ severity: "warning", code: `wasm-unportable-${topic}`, message, ...(hint && { hint }) });
}
