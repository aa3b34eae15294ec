import type { ActionResult } from "../../protocol/contract/contract.js";
import { ContractFailure, InvalidContract } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import { EMPTY_DATA, LATEST_TRANSACTION_VERSION, type Transaction } from "../../protocol/transaction/transaction.js";
import { ValueMap } from "../../protocol/value/value.js";
import { object } from "../../support/fields/shapes.js";
import { UPGRADE_CRASHES } from "../broken-features.js";
import { readFields } from "../fields.js";
import { type LoadedModule, loadModule } from "../load-module.js";
import { type Manifest, readManifest } from "../manifest/manifest.js";
import { REAL_NODE, unportable } from "../warn.js";
import { genesisOf } from "./module-input.js";
import { readHookState } from "./module-output.js";
import { CODE_FIELDS } from "./next-transaction.js";
import { runExport } from "./run-export.js";

/** The node answers this action itself, whatever the module exports. */
export const UPGRADE_ACTION = "upgrade";
export const UPGRADE_INPUT = ValueMap.of({ bytecode: "Hex", manifest: "map" });

function refuse(reason: string, message: string): ContractFailure {
  return new ContractFailure("execution_raise", message, { wireMessage: `${reason}: ${message}` });
}

/** Replaces the code, if the caller is the one that the manifest names. */
export function upgrade(
  { upgradeFrom }: Manifest,
  call: Transaction,
  args: ValueMap,
  execution: Execution,
): ActionResult {
  if (upgradeFrom === null) {
    throw refuse("upgrade_not_supported", "The contract cannot be upgraded: its manifest has no upgradeOpts");
  }
  const caller = genesisOf(call, execution);
  if (caller !== upgradeFrom) {
    throw refuse("upgrade_not_authorized", `Only ${upgradeFrom} may upgrade the contract, and the caller is ${caller}`);
  }
  const invalid = (problem: string) => refuse("invalid_upgrade_params", `The upgrade is invalid: ${problem}`);
  const contract = readFields(object(CODE_FIELDS, "refuse"), args, "args", invalid);
  try {
    const manifest = readManifest(contract.manifest);
    const module = loadModule(contract.bytecode, manifest);
    execution.observer.warn(UPGRADE_CRASHES);
    return {
      state: module.exports.has("onUpgrade") ? migrate(module, manifest, execution) : execution.state,
      next: { version: LATEST_TRANSACTION_VERSION, type: "contract", data: { ...EMPTY_DATA, contract } },
    };
  } catch (error) {
    throw error instanceof InvalidContract ? invalid(error.message) : error;
  }
}

/** Runs the new code's hook on the old state. As on the real node, a hook that fails does not stop the upgrade. */
function migrate(module: LoadedModule, manifest: Manifest, execution: Execution): ValueMap {
  const { state, observer } = execution;
  try {
    const output = runExport(module, { name: "onUpgrade", role: "hook", input: { state } }, execution);
    const migrated = readHookState(output, manifest);
    if (migrated?.bare) {
      const message = `${REAL_NODE} ignores a bare state that onUpgrade returns`;
      observer.warn(unportable("migration", message, 'Return it as an action does: {"state": ...}.'));
    }
    return migrated?.state ?? state;
  } catch (error) {
    if (!(error instanceof ContractFailure) || error.kind === "execution_timeout") throw error;
    const message = `onUpgrade failed, so the new code starts with the old state: ${error.message}`;
    observer.warn({ severity: "warning", code: "wasm-migration-failed", message });
    return state;
  }
}
