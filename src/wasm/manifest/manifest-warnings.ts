import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { cronWarning } from "../../protocol/cron/cron-warning.js";
import { isList, ValueMap } from "../../protocol/value/value.js";
import { type Path, pathInCode } from "../../support/fields/reading.js";
import { datetimeNeverFires, UPGRADE_CRASHES } from "../broken-features.js";
import { UPGRADE_ACTION } from "../run/upgrade.js";
import { REAL_NODE, unportable } from "../warn.js";
import { alwaysRefused, PORTABLE_TYPES_HINT } from "./abi-types.js";
import {
  type AbiType,
  type Manifest,
  type ManifestAction,
  type ManifestFunction,
  NO_TIME,
  triggerKey,
} from "./manifest.js";

const MAX_WARNINGS_PER_CODE = 20;

/** What a manifest declares that cannot work, here or on the real node. */
export function lintManifest({ actions, functions, upgradeFrom }: Manifest, schemaFault?: string): Diagnostic[] {
  const called = actions.filter(({ trigger }) => trigger.kind === "transaction");
  const warnings = [
    ...(schemaFault ? [refusedManifest(schemaFault)] : []),
    ...(upgradeFrom ? [UPGRADE_CRASHES] : []),
    ...unreachableActions(actions),
    ...actions.flatMap(timerWarnings),
    ...[...called, ...functions].flatMap(argumentWarnings),
  ];
  const counts = new Map<string, number>();
  return warnings.filter(({ code }) => {
    const count = counts.get(code) ?? 0;
    counts.set(code, count + 1);
    return count < MAX_WARNINGS_PER_CODE;
  });
}

function refusedManifest(fault: string): Diagnostic {
  return unportable("manifest", `${REAL_NODE} refuses the manifest: ${fault}`, "Leave the field out.");
}

function* unreachableActions(actions: readonly ManifestAction[]): Iterable<Diagnostic> {
  const unreachable = (message: string): Diagnostic => ({
    severity: "warning",
    code: "wasm-unreachable-action",
    message,
  });
  const names = new Map<string, string>();
  for (const { name, trigger } of actions) {
    const hidden = names.get(triggerKey(trigger));
    if (hidden !== undefined) yield unreachable(`${hidden} never runs: ${name} has the same trigger`);
    if (name === UPGRADE_ACTION && trigger.kind === "transaction") {
      yield unreachable(`The module's own ${name} never runs: the node answers that action itself`);
    }
    names.set(triggerKey(trigger), name);
  }
}

function timerWarnings({ name, trigger }: ManifestAction): Diagnostic[] {
  if (trigger.kind === "datetime") {
    const never = datetimeNeverFires(name);
    const sequel = ". Nor does devnode, since its triggerArgument is not Unix seconds in a string";
    return [trigger.at === NO_TIME ? { ...never, message: never.message + sequel } : never];
  }
  const warning = trigger.kind === "interval" && cronWarning(trigger.cron);
  if (!warning) return [];
  const sequel =
    warning.code === "malformed-cron"
      ? `. ${REAL_NODE} crashes as it sets the timer, which can stop its other contracts too`
      : "";
  return [{ ...warning, message: `${name}: ${warning.message}${sequel}` }];
}

/** An input that is a bare name declares no arguments, and the empty map passes for it. */
function argumentWarnings({ name, input }: ManifestAction | ManifestFunction): Diagnostic[] {
  const found = input instanceof ValueMap && firstRefused(input);
  if (!found) return [];
  const message = `${REAL_NODE} refuses ${found.what}, as in ${pathInCode(["args", ...found.path])} of ${name}`;
  return [unportable("argument", message, PORTABLE_TYPES_HINT)];
}

function firstRefused(type: AbiType): { what: string; path: Path } | undefined {
  const what = alwaysRefused(type);
  if (what) return { what, path: [] };
  const parts = type instanceof ValueMap || isList(type) ? type.entries() : [];
  for (const [key, part] of parts) {
    const found = firstRefused(part);
    if (found) return { ...found, path: [typeof key === "number" ? key : String(key), ...found.path] };
  }
  return undefined;
}
