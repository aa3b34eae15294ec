import { InvalidContract } from "../protocol/contract/failure.js";

interface RefusalDetails {
  readonly hint?: string;
  /** The real node's wording, where it has one. */
  readonly wireMessage?: string;
}

/** Why a module or its manifest cannot be deployed. */
export function refusal(code: string, message: string, { hint, wireMessage }: RefusalDetails = {}): InvalidContract {
  return new InvalidContract([{ severity: "error", code, message, ...(hint && { hint }) }], wireMessage ?? message);
}

export function unsupported(feature: string): InvalidContract {
  return refusal("unsupported-feature", `The module uses ${feature}, which contracts cannot use`);
}
