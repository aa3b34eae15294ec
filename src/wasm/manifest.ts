import { type Address, isAddress } from "../protocol/address.js";
import type { Trigger } from "../protocol/contract/contract.js";
import type { InvalidContract } from "../protocol/contract/failure.js";
import { parseCron } from "../protocol/cron.js";
import { type Value, ValueMap } from "../protocol/value.js";
import { messageOf } from "../support/errors.js";
import { Field } from "./field.js";
import { refusal } from "./refusal.js";

/** A type as a manifest spells it: a name, a list of one type, or a map of fields. */
export type AbiType = Value;

export interface ManifestAction {
  readonly name: string;
  readonly input: AbiType;
  readonly trigger: Trigger;
}

export interface ManifestFunction {
  readonly name: string;
  readonly input: AbiType;
  readonly output: AbiType;
}

/** Actions and functions are in the order of their names. */
export interface Manifest {
  readonly actions: readonly ManifestAction[];
  readonly functions: readonly ManifestFunction[];
  readonly state: ValueMap;
  /** The genesis address that may replace the code. */
  readonly upgradeFrom: Address | null;
}

const UNIX_SECONDS = /^\d{1,11}$/;

export function invalidManifest(problem: string): InvalidContract {
  return refusal("invalid-manifest", `Invalid manifest: ${problem}`, { wireMessage: `invalid manifest - ${problem}` });
}

/** Throws `InvalidContract`. */
export function readManifest(json: Value): Manifest {
  const manifest = new Field(json, "manifest", invalidManifest).only("abi", "upgradeOpts");
  const abi = manifest.get("abi").only("state", "functions");
  const actions: ManifestAction[] = [];
  const functions: ManifestFunction[] = [];
  for (const [name, entry] of abi.get("functions").entries()) {
    entry.only("type", "triggerType", "triggerArgument", "input", "output");
    const input = readType(entry.get("input")) ?? ValueMap.EMPTY;
    const output = readType(entry.get("output"));
    if (entry.get("type").oneOf("action", "publicFunction") === "publicFunction")
      functions.push({ name, input, output });
    else actions.push({ name, input, trigger: readTrigger(name, entry, input) });
  }
  const upgradeFrom = manifest.get("upgradeOpts").optional((options) => {
    const from = options.get("from");
    if (!isAddress(from.text())) throw from.mismatch("an address");
    return from.text().toUpperCase();
  });
  return { actions, functions, state: abi.get("state").map(), upgradeFrom };
}

function readType(type: Field): AbiType {
  return type.optional(({ value }) => {
    if (typeof value === "string" || value instanceof ValueMap) return value;
    throw type.mismatch("the name of a type or a map of fields");
  });
}

function readTrigger(name: string, entry: Field, input: AbiType): Trigger {
  const kind = entry.get("triggerType").oneOf("transaction", "oracle", "interval", "datetime");
  const argument = entry.get("triggerArgument");
  switch (kind) {
    case "transaction":
      return { kind, action: name, arity: input instanceof ValueMap ? input.size : 0 };
    case "oracle":
      return { kind };
    case "datetime":
      if (!UNIX_SECONDS.test(argument.text())) throw argument.mismatch("a time in Unix seconds");
      return { kind, at: Number(argument.text()) };
    case "interval": {
      const cron = argument.text();
      try {
        parseCron(cron);
      } catch (error) {
        throw invalidManifest(`${argument.path}: ${messageOf(error)}`);
      }
      return { kind, cron };
    }
  }
}
