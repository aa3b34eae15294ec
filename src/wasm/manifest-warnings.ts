import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import { cronWarning } from "../protocol/cron-warning.js";
import type { Manifest, ManifestAction } from "./manifest.js";
import { UPGRADE_ACTION } from "./upgrade.js";

/** Finds the actions that can never run, here or on the real node. `reachable` has the others. */
export function lintManifest({ actions }: Manifest): { reachable: ManifestAction[]; warnings: Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  const warn = (code: string, message: string) => warnings.push({ severity: "warning", code, message });
  const byTrigger = new Map<string, ManifestAction>();
  for (const action of actions) {
    const { name, trigger } = action;
    const key = JSON.stringify(trigger);
    const hidden = byTrigger.get(key);
    if (hidden) warn("wasm-unreachable-action", `${hidden.name} never runs: ${name} has the same trigger`);
    if (name === UPGRADE_ACTION && trigger.kind === "transaction") {
      warn("wasm-unreachable-action", `The module's own ${name} never runs: the node answers that action itself`);
    }
    if (trigger.kind === "datetime") {
      warn(
        "wasm-unportable-datetime",
        `archethic-node 1.6.27 deploys the datetime trigger of ${name}, but never fires it`,
      );
    }
    const warning = trigger.kind === "interval" && cronWarning(trigger.cron);
    if (warning) warnings.push({ ...warning, message: `${name}: ${warning.message}` });
    byTrigger.set(key, action);
  }
  return { reachable: [...byTrigger.values()], warnings };
}
