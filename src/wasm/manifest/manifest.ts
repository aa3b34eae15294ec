import { type Address, isAddress } from "../../protocol/address.js";
import type { Cause, Trigger } from "../../protocol/contract/contract.js";
import type { InvalidContract } from "../../protocol/contract/failure.js";
import { anyMap, anyValue } from "../../protocol/transaction/transaction-fields.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { type Reading, tryRead } from "../../support/fields/reading.js";
import type { OutputOf } from "../../support/fields/shape.js";
import { entries, kind, object, oneOf, text } from "../../support/fields/shapes.js";
import { describeFault, readFields } from "../fields.js";
import { refusal } from "../refusal.js";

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

/** Equal for the triggers that the same thing sets off. */
export function triggerKey(trigger: Trigger | Cause): string {
  if (trigger.kind === "oracle") return trigger.kind;
  if (trigger.kind === "interval") return `interval ${trigger.cron}`;
  if (trigger.kind === "datetime") return `datetime ${trigger.at}`;
  const action = "recipient" in trigger ? trigger.recipient.action : trigger.action;
  return action === null ? trigger.kind : `transaction ${action}`;
}

const UNIX_SECONDS = /^\d{1,11}$/;
/** The time of a datetime trigger that gives none in Unix seconds. The real node never reads it, and so takes any. */
export const NO_TIME = 0;

export function invalidManifest(problem: string): InvalidContract {
  return refusal("invalid-manifest", `Invalid manifest: ${problem}`, { wireMessage: `invalid manifest - ${problem}` });
}

const abiType = kind<AbiType>(
  "the name of a type or a map of fields",
  (given) => typeof given === "string" || given instanceof ValueMap,
);
const triggerType = oneOf(["transaction", "oracle", "interval", "datetime"]);

/** Only an action has a trigger, so those fields are read once the type is known. */
const callable = object(
  {
    type: oneOf(["action", "publicFunction"]),
    triggerType: anyValue.optional(),
    triggerArgument: anyValue.optional(),
    input: abiType.default(ValueMap.EMPTY),
    output: abiType.default(null),
  },
  "refuse",
);

function readTrigger(name: string, entry: OutputOf<typeof callable>, reading: Reading): Trigger {
  const kind = reading.part("triggerType", triggerType, entry.triggerType);
  switch (kind) {
    case "transaction":
      return { kind, action: name, arity: entry.input instanceof ValueMap ? entry.input.size : 0 };
    case "oracle":
      return { kind };
    case "datetime": {
      const given = entry.triggerArgument;
      return { kind, at: typeof given === "string" && UNIX_SECONDS.test(given) ? Number(given) : NO_TIME };
    }
    case "interval":
      return { kind, cron: reading.part("triggerArgument", text, entry.triggerArgument) };
  }
}

const callables = entries((name) =>
  callable.map((entry, reading): ManifestAction | ManifestFunction => {
    const { type, input, output } = entry;
    return type === "action" ? { name, input, trigger: readTrigger(name, entry, reading) } : { name, input, output };
  }),
);

const manifest = object(
  {
    abi: object({ functions: callables, state: anyMap }, "refuse"),
    upgradeOpts: object({ from: text.where(isAddress, "an address") }).optional(),
  },
  "refuse",
);

const strictCallable = object({
  triggerType: triggerType.optional(),
  triggerArgument: text.optional(),
  input: abiType.optional(),
  output: abiType.optional(),
});
const strictManifest = object({
  abi: object({ functions: entries(() => strictCallable) }),
  upgradeOpts: anyMap.optional(),
});

/** What only the real node has against a manifest: a null field, or a wrong one that is not used. */
export function schemaFault(json: Value): string | undefined {
  const [fault] = tryRead(strictManifest, json, { unknownFields: "ignore" }).faults ?? [];
  return fault && describeFault(fault, "manifest");
}

/** Throws `InvalidContract`. */
export function readManifest(json: Value): Manifest {
  const { abi, upgradeOpts } = readFields(manifest, json, "manifest", invalidManifest);
  const all = abi.functions.map(([, each]) => each);
  return {
    actions: all.filter((each) => "trigger" in each),
    functions: all.filter((each) => "output" in each),
    state: abi.state,
    upgradeFrom: upgradeOpts?.from.toUpperCase() ?? null,
  };
}
