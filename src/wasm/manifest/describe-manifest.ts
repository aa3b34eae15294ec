import type { ContractInterface, TypedName, ValueType } from "../../protocol/contract/interface.js";
import { isList, ValueMap } from "../../protocol/value/value.js";
import { UPGRADE_ACTION, UPGRADE_INPUT } from "../run/upgrade.js";
import { BOOLEAN_TYPES, FLOAT_TYPES, HEX_TYPES, integerRange, mapValueType } from "./abi-types.js";
import type { AbiType, Manifest } from "./manifest.js";

/** Arguments and fields are in the byte order of their names: a transaction does not keep the manifest's own order. */
export function describeManifest({ actions, functions, state, upgradeFrom }: Manifest): ContractInterface {
  const callable = actions.filter(({ name, trigger }) => trigger.kind === "transaction" && name !== UPGRADE_ACTION);
  const upgrade = upgradeFrom === null ? [] : [{ name: UPGRADE_ACTION, input: UPGRADE_INPUT }];
  return {
    kind: "wasm",
    actions: [...callable, ...upgrade].map(({ name, input }) => ({ name, arguments: fieldsOf(input) })),
    triggers: actions.flatMap(({ trigger }) => (trigger.kind === "transaction" ? [] : [trigger])),
    functions: functions.map(({ name, input, output }) => ({
      name,
      arguments: fieldsOf(input),
      returns: describeType(output, true),
    })),
    state: fieldsOf(state, true),
  };
}

function fieldsOf(type: AbiType, fromModule = false): TypedName[] {
  if (!(type instanceof ValueMap) || mapValueType(type) !== undefined) return [];
  return type.entries().map(([name, field]) => ({ name: String(name), type: describeType(field, fromModule) }));
}

/** Callers give hexadecimal as a string; what comes from the module keeps its `{"hex": ...}`. */
function describeType(type: AbiType, fromModule: boolean): ValueType {
  if (isList(type)) return { list: describeType(type[0] ?? null, fromModule) };
  if (type instanceof ValueMap) {
    const valueType = mapValueType(type);
    return valueType === undefined
      ? { record: fieldsOf(type, fromModule) }
      : { map: describeType(valueType, fromModule) };
  }
  if (HEX_TYPES.has(type)) {
    const digits = type === "Address" ? "address" : "hex";
    return fromModule ? { record: [{ name: "hex", type: digits }] } : digits;
  }
  if (integerRange(type)) return "integer";
  if (BOOLEAN_TYPES.has(type)) return "boolean";
  if (FLOAT_TYPES.has(type)) return "number";
  if (type === "map") return { map: "any" };
  if (type === "null" || type === "void") return "nil";
  return type === "string" ? "string" : "any";
}
