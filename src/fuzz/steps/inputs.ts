import { isNumeric } from "../../language/arithmetic/decimal.js";
import { isAddress } from "../../protocol/address.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { clamp, SMALLEST, toEightPlaces, toNumeric } from "./numbers.js";
import type { Call, Payment, Step } from "./step.js";

export const LONGEST_JUMP = 200 * 365 * 86_400;
const HIGHEST_PRICE = 1e7;
const LARGEST_AMOUNT = 1e10;
const LONGEST_VALUE = 5000;

/** `size` is that of an argument which is a text or a list. */
export type Role = "argument" | "size" | "sender" | "amount" | "token" | "item" | "seconds" | "price";

/** One value in a step that can be changed by itself. */
export interface Input<Whole = Step> {
  readonly role: Role;
  /** Says where it is, and stays the same when values change. */
  readonly place: string;
  readonly value: Value;
  /** The whole with another value here, brought into the range that the place allows. */
  with(value: Value): Whole;
}

function within<Part, Whole>(place: string, inputs: Input<Part>[], put: (part: Part) => Whole): Input<Whole>[] {
  return inputs.map((input) => ({
    role: input.role,
    value: input.value,
    place: `${place}.${input.place}`,
    with: (value) => put(input.with(value)),
  }));
}

function numberInput<Whole>(
  role: Role,
  place: string,
  number: number,
  [least, most]: [number, number],
  put: (number: number) => Whole,
): Input<Whole> {
  const read = (value: Value) => (isNumeric(value) ? clamp(toEightPlaces(Number(value)), least, most) : number);
  return { role, place, value: toNumeric(number), with: (value) => put(read(value)) };
}

function resized(value: string | readonly Value[], size: number): Value {
  if (typeof value === "string") return [...value].slice(0, size).join("").padEnd(size, "a");
  return Array.from({ length: size }, (_, at) => value[at % value.length] ?? 1n);
}

function partsOf(value: Value): Input<Value>[] {
  const whole: Input<Value> = { role: "argument", place: "", value, with: (other) => other };
  if (value instanceof ValueMap) {
    const fields = value
      .entries()
      .flatMap(([key, field]) => within(String(key), partsOf(field), (part): Value => value.set(key, part)));
    return [whole, ...fields];
  }
  if (typeof value !== "string" && !isList(value)) return [whole];
  const size = numberInput("size", "size", value.length, [0, LONGEST_VALUE], (to) => resized(value, Math.round(to)));
  return [whole, size, ...(typeof value === "string" ? [] : itemsOf(value))];
}

/** The rest of a long list would only slow the search. */
const MOST_ITEMS = 16;

function itemsOf(list: readonly Value[]): Input<Value[]>[] {
  return list
    .slice(0, MOST_ITEMS)
    .flatMap((item, at) => within(String(at), partsOf(item), (part) => list.with(at, part)));
}

/** A value that stands in several places may be changed in all, to one that is no address. */
function addressInput<Whole>(role: Role, place: string, address: string, put: (to: string) => Whole): Input<Whole> {
  return { role, place, value: address, with: (to) => put(isAddress(String(to)) ? String(to).toUpperCase() : address) };
}

function inputsOfPayment<Whole extends Payment>(whole: Whole): Input<Whole>[] {
  const amount = (place: string, value: number, put: (amount: number) => Whole) =>
    numberInput("amount", place, value, [0, LARGEST_AMOUNT], put);
  const tokens = whole.tokens.flatMap((payment, at): Input<Whole>[] => {
    const put = (change: object) => ({ ...whole, tokens: whole.tokens.with(at, { ...payment, ...change }) });
    return [
      amount(`amount ${at}`, payment.amount, (to) => put({ amount: to })),
      addressInput("token", `token ${at}`, payment.token, (token) => put({ token })),
      numberInput("item", `item ${at}`, payment.tokenId, [0, 1e9], (to) => put({ tokenId: Math.round(to) })),
    ];
  });
  return [
    amount("uco", whole.uco, (uco) => ({ ...whole, uco })),
    ...tokens,
    addressInput("sender", "from", whole.from, (from) => ({ ...whole, from })),
  ];
}

function inputsOfCall(call: Call): Input<Call>[] {
  return [
    ...within("args", itemsOf(call.args), (args) => ({ ...call, args })),
    ...inputsOfPayment(call),
    ...(call.content === "" ? [] : within("content", partsOf(call.content), (content) => ({ ...call, content }))),
  ];
}

export function inputsOf(step: Step): Input[] {
  switch (step.kind) {
    case "call":
      return inputsOfCall(step);
    case "transfer":
      return inputsOfPayment(step);
    case "race":
    case "bundle":
      return step.calls.flatMap((call, at) => {
        const inputs = inputsOfCall(call).filter(({ role }) => role !== "sender" || step.kind === "race" || at === 0);
        return within(String(at), inputs, (changed) => ({ ...step, calls: step.calls.with(at, changed) }));
      });
    case "jump":
      return [
        numberInput("seconds", "seconds", step.seconds, [0, LONGEST_JUMP], (to) => ({
          kind: "jump",
          seconds: Math.round(to),
        })),
      ];
    case "price":
      return (["usd", "eur"] as const).map((currency) =>
        numberInput("price", currency, step[currency], [SMALLEST, HIGHEST_PRICE], (to) => ({
          ...step,
          [currency]: to,
        })),
      );
    case "custom":
      return within("args", itemsOf(step.args), (args) => ({ ...step, args }));
  }
}

/** Changes every input for which `change` gives a value. */
export function changeInputs(step: Step, change: (input: Input) => Value | undefined): Step {
  let changed = step;
  for (const input of inputsOf(step)) {
    const value = change(input);
    if (value !== undefined) changed = withValueAt(changed, input.place, value);
  }
  return changed;
}

export function withValueAt(step: Step, place: string, value: Value): Step {
  return inputAt(step, place)?.with(value) ?? step;
}

export function inputAt(step: Step | undefined, place: string): Input | undefined {
  return step && inputsOf(step).find((input) => input.place === place);
}
