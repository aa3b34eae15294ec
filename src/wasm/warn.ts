import type { Execution } from "../protocol/contract/host.js";

/** Says that something works here which fails, or does something else, on the real node. */
export function warnUnportable({ observer }: Execution, message: string, hint?: string): void {
  observer.warn({ severity: "warning", code: "wasm-unportable", message, ...(hint && { hint }) });
}
