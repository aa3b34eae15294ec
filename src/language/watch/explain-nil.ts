import type { Execution } from "../../protocol/contract/host.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList, type Value, type ValueMap } from "../../protocol/value/value.js";
import { didYouMean } from "../../support/suggest.js";
import { isMap } from "../library/foreign-values.js";
import type { Fact } from "./facts.js";

export interface Explanation {
  readonly reason: string;
  readonly hint?: string | undefined;
}

const KEYS_SHOWN = 4;
const PAYMENTS = /\b(uco|token)_(transfers|movements)\b/;

export const show = (value: Value) => inspectValue(value, 120);
export const lineOf = ({ point }: Fact) => `line ${point.location.line}`;

/** The fact whose value this one only passes on, if there is one. */
export function passedOn(fact: Fact): Fact | undefined {
  const { kind, name } = fact.point;
  if (kind === "variable") return fact.isUnbound ? undefined : fact.binding?.fact;
  if (kind === "call") return fact.result;
  if (kind === "if") return fact.operands[1] ?? fact.operands[2];
  const isPassed = kind === "assign" || kind === "block" || kind === "log" || name === "&&" || name === "||";
  return isPassed ? fact.operands.findLast((operand) => operand !== undefined) : undefined;
}

function isKeyed({ point }: Fact): boolean {
  return point.kind === "lookup" || point.name === "Map.get";
}

/** Follows a `nil` back through variables and calls, and through keys that were read of `nil`. */
function originOf(start: Fact): Fact {
  let fact = start;
  for (;;) {
    const [target] = fact.operands;
    const earlier = isKeyed(fact) && target?.value === null ? target : passedOn(fact);
    if (!earlier) return fact;
    fact = earlier;
  }
}

function adviseOnKey(map: ValueMap, key: Value): string | undefined {
  if (map.size === 0) return undefined;
  const spelled = (value: Value) => (typeof value === "object" ? undefined : String(value).toUpperCase());
  const twin = spelled(key) && map.keys.find((other) => spelled(other) === spelled(key));
  if (twin) return `There is the key ${show(twin)}. A key must match in type and in case.`;
  const names = map.keys.filter((other) => typeof other === "string");
  const closest = typeof key === "string" && key.length > 2 && key.length < 40 ? didYouMean(key, names).trim() : "";
  const shown = map.keys.slice(0, KEYS_SHOWN).map(show).join(", ");
  return closest || `Its keys are ${shown}${map.size > KEYS_SHOWN ? ` and ${map.size - KEYS_SHOWN} more` : ""}.`;
}

/** For a miss in the transfers or movements of a transaction. */
function adviseOnPayment(target: Fact, map: ValueMap, key: Value, { genesis, contract }: Execution) {
  const isPayments = PAYMENTS.test(`${target.point.text} ${target.binding?.fact.point.text}`);
  if (key === contract.address && key !== genesis && (isPayments || map.has(genesis))) {
    return "The map's key is this contract's genesis address, while contract.address is that of its last transaction. Use Chain.get_genesis_address(contract.address) as the key.";
  }
  if (!isPayments) return undefined;
  if (key === genesis && map.has(contract.address)) {
    return "The caller sent to the contract's last address, and the map has the address as it was written. Compare Chain.get_genesis_address of each key.";
  }
  return map.size === 0 ? "The map is empty: the transaction sends nothing of this kind." : undefined;
}

function explainKey(place: string, [target, key]: Fact["operands"], execution: Execution): Explanation | undefined {
  if (!target || !key || !isMap(target.value)) return undefined;
  const map = target.value;
  if (map.has(key.value)) return { reason: `${place} read a key that holds nil` };
  const hint = adviseOnPayment(target, map, key.value, execution) ?? adviseOnKey(map, key.value);
  return { reason: `${place} found no key ${show(key.value)}${map.size === 0 ? " in an empty map" : ""}`, hint };
}

function explainVariable({ point, binding, isUnbound }: Fact): Explanation | undefined {
  if (!isUnbound) return undefined;
  if (!binding) return { reason: `nothing has been assigned to ${point.name}` };
  return {
    reason: `${point.name} was first assigned inside a block, on ${lineOf(binding.fact)}, and ended with it`,
    hint: `Assign ${point.name} before the block.`,
  };
}

function explainOrigin(origin: Fact, execution: Execution): Explanation | undefined {
  const { point, operands, state } = origin;
  const place = `${point.text} on ${lineOf(origin)}`;
  const [first, second] = operands.map((operand) => operand?.value ?? null);
  if (isKeyed(origin)) return explainKey(place, operands, execution);
  if (point.kind === "variable") return explainVariable(origin) ?? { reason: `${point.name} was given as nil` };
  if (point.kind === "constant") return { reason: `${lineOf(origin)} says nil` };
  if (point.kind === "if") return { reason: `the if on ${lineOf(origin)} has no else, and its test did not hold` };
  if (point.name === "State.get" && typeof first === "string") {
    const closest = didYouMean(first, state.keys as readonly string[]).trim();
    const hint = closest || `Give a default, as in State.get(${show(first)}, 0).`;
    return { reason: `${place} found no ${show(first)} in the state`, hint };
  }
  if (point.name === "List.at" && isList(first)) {
    return { reason: `${place} gave nil for the index ${show(second ?? null)} of a list of ${first.length}` };
  }
  const given = operands.length === 1 && !point.text.includes(show(first ?? null)) ? ` for ${show(first ?? null)}` : "";
  return { reason: `${place} gave nil${given}` };
}

/** The first `nil` among the facts, or written into a list or a map among them. One that is spelled out is no news. */
export function findNil(facts: Fact["operands"], orDefault = false): Fact | undefined {
  for (const fact of facts) {
    if (!fact || fact.point.kind === "constant") continue;
    if (fact.value === null || (orDefault && fact.isDefault)) return fact;
    const inner = fact.point.kind === "map" || fact.point.kind === "list" ? findNil(fact.operands) : undefined;
    if (inner) return inner;
  }
  return undefined;
}

/** A sentence on where a `nil`, or the default of a `Map.get`, came from. */
export function explainNil(fact: Fact, execution: Execution): Explanation | undefined {
  const origin = originOf(fact);
  const found = explainOrigin(origin, execution);
  if (!found) return undefined;
  const isOwnOrigin = origin === fact;
  const reason = isOwnOrigin ? found.reason : `${fact.point.text} is ${show(fact.value)} because ${found.reason}`;
  return { reason, hint: found.hint };
}
