import { isAddress } from "../../protocol/address.js";
import { parseJson } from "../../protocol/value/parse-json.js";
import { Exact, printJson } from "../../protocol/value/print-json.js";
import type { Value } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { describeFault, pathInCode, read } from "../../support/fields/reading.js";
import type { Shapes } from "../../support/fields/shape.js";
import { anything, list, number, object, oneOf, text, textThat } from "../../support/fields/shapes.js";
import { LONGEST_JUMP } from "./inputs.js";
import { type Call, LATEST, type Step } from "./step.js";

const value = anything.map((given) => given as Value);
const address = textThat("an address", isAddress);
const quantity = number.map(Number).where((given) => given >= 0, "zero or more");
const whole = quantity.where(Number.isSafeInteger, "a whole number");
const price = quantity.where((given) => given > 0, "a price above zero");
const made = list(text).optional();

const payment = {
  from: address,
  contract: text,
  address: address.optional(),
  uco: quantity,
  tokens: list(object({ token: address, tokenId: whole, amount: quantity })),
};
const call = {
  ...payment,
  action: text.nullable(),
  args: list(value),
  payee: textThat(`an address or "${LATEST}"`, (given) => given === LATEST || isAddress(given)).optional(),
  content: value,
};
const calls = list(object({ kind: oneOf(["call"]), ...call })).where(({ length }) => length > 0, "at least one call");

const FIELDS: Record<Step["kind"], Shapes> = {
  call,
  transfer: payment,
  race: { calls },
  bundle: { calls },
  jump: { seconds: whole.where((given) => given <= LONGEST_JUMP, "a shorter jump") },
  price: { usd: price, eur: price },
  custom: { name: text, args: list(value), seed: whole },
};

const kind = oneOf(Object.keys(FIELDS) as Step["kind"][]);
/** Its kind is read first, so that a fault is one of that kind's own fields. */
const step = object({ kind }).map((found, reading, given) =>
  object({ kind, ...FIELDS[found.kind], made }).read(given, reading),
);
const sequence = object({ steps: list(step) });

const exactCall = (each: Call) => ({ ...each, args: new Exact(each.args), content: new Exact(each.content) });

/** Data for `printJson`, in which a whole float stays a float. */
function exactStep(step: Step): object {
  if ("calls" in step) return { ...step, calls: step.calls.map(exactCall) };
  if (step.kind === "call") return exactCall(step);
  return step.kind === "custom" ? { ...step, args: new Exact(step.args) } : step;
}

/** The form in which steps are saved. `notes` are for a reader. */
export function stepsToJson(steps: readonly Step[], notes: object): string {
  return printJson({ ...notes, steps: steps.map(exactStep) });
}

/** Throws a `DevnodeError` that names what is wrong. */
export function stepsFromJson(json: string): Step[] {
  return read(sequence, parseJson(json, { lenient: true }), { unknownFields: "ignore" }, ([fault]) => {
    return new DevnodeError("invalid_file", `${pathInCode(fault.path) || "the file"}: ${describeFault(fault)}`);
  }).steps as Step[];
}
