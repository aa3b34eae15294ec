/// <reference lib="es2022" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />
/// <reference types="node" preserve="true" />

export type { Diagnostic, SourceLocation } from "../protocol/contract/diagnostic.js";
export type { ContractInterface, ValueType } from "../protocol/contract/interface.js";
export { DevnodeError } from "../support/errors.js";
export type * from "./api/account.js";
export type * from "./api/checks.js";
export type * from "./api/contract.js";
export type * from "./api/controls.js";
export type * from "./api/coverage.js";
export type * from "./api/former-names.js";
export type * from "./api/inspection.js";
export type * from "./api/mocks.js";
export type * from "./api/node.js";
export type * from "./api/outcomes.js";
export type * from "./api/replay.js";
export type * from "./api/set-up.js";
export type * from "./api/trace.js";
export type * from "./api/values.js";
export type * from "./api/wallet.js";
export {
  assertChangesBalances,
  assertFailsCondition,
  assertFailsInherit,
  assertThrowsCode,
  matchers,
} from "./assertions/assertions.js";
export { ChainError } from "./chain-error.js";
export { connect, createDevNode } from "./create.js";
export { float } from "./float.js";
