import type { ContractInterface, DescribedTrigger, TypedName, ValueType } from "../../protocol/contract/interface.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { describeFault, type Fault, read } from "../../support/fields/reading.js";
import { Shape } from "../../support/fields/shape.js";
import { either, integer, list, object, oneOf, text } from "../../support/fields/shapes.js";
import { LATEST_TIME } from "../../support/time.js";

const SCALARS = oneOf(["any", "nil", "boolean", "integer", "float", "number", "string", "hex", "address"]);
const COMPOUNDS = ["list", "map", "optional", "record"];
/** Of the path to a type. Far more than inference gives, and well within the stack. */
const MAX_DEPTH = 200;

export const valueType: Shape<ValueType> = new Shape<ValueType>(
  (found, reading) => {
    if (typeof found === "string") return SCALARS.read(found, reading);
    const key = found instanceof ValueMap && found.size === 1 ? String(found.keys[0]) : "";
    if (!COMPOUNDS.includes(key) || reading.path.length > MAX_DEPTH) {
      return reading.refuse({ found, expected: `a type's name, or an object with one of ${COMPOUNDS.join(", ")}` });
    }
    return object({ [key]: key === "record" ? typedNames : valueType }).read(found, reading) as ValueType;
  },
  { anyOf: [SCALARS.schema, { type: "object" }] },
).describe("A name, or {list: type}, {map: type}, {optional: type} or {record: [{name, type}]}.");

const typedNames: Shape<TypedName[]> = list(object({ name: text, type: valueType }));

export const kind = oneOf(["script", "wasm"]);

const trigger: Shape<DescribedTrigger> = either(
  object({ kind: oneOf(["oracle"]) }),
  object({ kind: oneOf(["interval"]), cron: text }),
  object({ kind: oneOf(["datetime"]), at: integer(0, LATEST_TIME).map(Number), placeholder: text.optional() }),
);

export const contractInterface = object({
  kind,
  actions: list(object({ name: text.nullable(), arguments: typedNames })),
  triggers: list(trigger),
  functions: list(object({ name: text, arguments: typedNames, returns: valueType })),
  state: typedNames,
  placeholders: list(text).optional().describe("Of a template: the names that are still to be filled in."),
});

/** Reads an interface's JSON, or a whole reply of `/aci`. */
export function readSavedInterface(saved: Value, name: string): ContractInterface {
  const json = (saved instanceof ValueMap && saved.get("encoded_aci")) || saved;
  const refuse = (faults: readonly Fault[]) => {
    const causes = faults.map((fault) => {
      const place = fault.path.length > 0 ? `"${fault.path.join(".").slice(0, 200)}"` : "it";
      return fault.found === undefined ? `${place} is missing` : `${place}: ${describeFault(fault)}`;
    });
    return new DevnodeError("invalid_interface", `${name} is not a contract's interface: ${causes.join("; ")}`);
  };
  return read(contractInterface, json, { unknownFields: "ignore", mostFaults: 3 }, refuse);
}
