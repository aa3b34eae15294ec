import type { ContractInterface, TypedName, ValueType } from "../../protocol/contract/interface.js";
import { quote, quoteName } from "./quote-name.js";

const spell = (name: string) => quoteName(name, /^[A-Za-z_]\w*[?!]?$/);
const typed = ({ name, type }: TypedName) => `${spell(name)}: ${renderType(type)}`;

export function renderType(type: ValueType): string {
  if (typeof type === "string") return type;
  if ("list" in type) return `list(${renderType(type.list)})`;
  if ("map" in type) return `map(${renderType(type.map)})`;
  if ("optional" in type) return `${renderType(type.optional)} | nil`;
  return `[${type.record.map(typed).join(", ")}]`;
}

/** `vote(choice: string)`. The action without a name is `()`. */
export function renderCall({ name, arguments: args }: ContractInterface["actions"][number]): string {
  return `${name === null ? "" : spell(name)}(${args.map(typed).join(", ")})`;
}

function renderTrigger(trigger: ContractInterface["triggers"][number]): string {
  if (trigger.kind === "oracle") return "oracle";
  if (trigger.kind === "interval") return `interval ${quote(trigger.cron)}`;
  if (trigger.placeholder !== undefined) return `datetime @${spell(trigger.placeholder)}`;
  return `datetime ${trigger.at} # ${new Date(trigger.at * 1000).toISOString().replace(".000", "")}`;
}

/**
 * An interface for people to read. It needs nothing but the JSON.
 *
 * @example renderInterface(describeContract({ code, contract: null }), "Poll");
 */
export function renderInterface(contract: ContractInterface, name = "Contract"): string {
  const groups = [
    (contract.placeholders ?? []).map((name) => `placeholder @${spell(name)}`),
    contract.state.map((key) => `state ${typed(key)}`),
    contract.actions.map((action) => `action ${renderCall(action)}`),
    contract.triggers.map((trigger) => `trigger ${renderTrigger(trigger)}`),
    contract.functions.map((each) => `function ${renderCall(each)}: ${renderType(each.returns)}`),
  ];
  const body = groups.filter((lines) => lines.length > 0).map((lines) => lines.map((line) => `  ${line}\n`).join(""));
  return `${contract.kind === "wasm" ? "wasm " : ""}contract ${spell(name)} do\n${body.join("\n")}end\n`;
}
