import { isAddress } from "../../protocol/address.js";
import { parseJson } from "../../protocol/value/parse-json.js";
import { Exact, printJson } from "../../protocol/value/print-json.js";
import type { Value } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { describeFault, pathInCode, read } from "../../support/fields/reading.js";
import { anything, either, list, number, object, oneOf, text, textThat } from "../../support/fields/shapes.js";
import { LONGEST_JUMP } from "./inputs.js";
import type { Call, Step } from "./step.js";

const value = anything.map((given) => given as Value);
const address = textThat("an address", isAddress);
const quantity = number.map(Number).where((given) => given >= 0, "zero or more");
const whole = quantity.where(Number.isSafeInteger, "a whole number");
const price = quantity.where((given) => given > 0, "a price above zero");
const made = list(text).optional();

const call = object({
  kind: oneOf(["call"]),
  from: address,
  contract: text,
  action: text.nullable(),
  args: list(value),
  uco: quantity,
  tokens: list(object({ token: address, tokenId: whole, amount: quantity })),
  payee: address.optional(),
  content: value,
  made,
});

const sequence = object({
  steps: list(
    either(
      call,
      object({ kind: oneOf(["race"]), calls: list(call), made }),
      object({ kind: oneOf(["jump"]), seconds: whole.where((given) => given <= LONGEST_JUMP, "a shorter jump"), made }),
      object({ kind: oneOf(["price"]), usd: price, eur: price, made }),
      object({ kind: oneOf(["custom"]), name: text, args: list(value), seed: whole, made }),
    ),
  ),
});

const exactCall = (each: Call) => ({ ...each, args: new Exact(each.args), content: new Exact(each.content) });

/** Data for `printJson`, in which a whole float stays a float. */
export function exactStep(step: Step): object {
  if (step.kind === "race") return { ...step, calls: step.calls.map(exactCall) };
  if (step.kind === "call") return exactCall(step);
  return step.kind === "custom" ? { ...step, args: new Exact(step.args) } : step;
}

/** The form in which steps are saved, and in which they pass between threads. `notes` are for a reader. */
export function stepsToJson(steps: readonly Step[], notes: object = {}): string {
  return printJson({ ...notes, steps: steps.map(exactStep) });
}

/** Throws a `DevnodeError` that names what is wrong. */
export function stepsFromJson(json: string): Step[] {
  return read(sequence, parseJson(json, { lenient: true }), { unknownFields: "ignore" }, ([fault]) => {
    return new DevnodeError("invalid_file", `${pathInCode(fault.path) || "the file"}: ${describeFault(fault)}`);
  }).steps as Step[];
}
