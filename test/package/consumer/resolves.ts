import { ChainError, createDevNode, type DevNode } from "archethic-devnode";

// Compiled under each way of resolving modules, never run.

export const started: Promise<DevNode> = createDevNode({ fee: "none" });
export const isRefusal = (error: unknown) => error instanceof ChainError;
// @ts-expect-error: no such option, so the types were found
createDevNode({ fees: "none" });
