import type { Chain } from "./contract.js";
import type { CoverageControls } from "./coverage.js";
import type { MockControls } from "./mocks.js";
import type { WalletControls } from "./wallet.js";

// A release exported these names, so they stay.

/** @deprecated Use `Chain`. */
export interface Holder extends Chain {}

/** @deprecated Use `MockControls`, `CoverageControls` and `WalletControls`. */
export interface Surroundings extends MockControls, CoverageControls, WalletControls {}
