import { isNumeric, type Numeric } from "../../language/arithmetic/decimal.js";
import { isAddress } from "../../protocol/address.js";
import { identical, isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { changeInputs, type Input, inputAt, inputsOf, withValueAt } from "../steps/inputs.js";
import { toNumeric } from "../steps/numbers.js";
import type { Call, Step } from "../steps/step.js";
import type { Shrinking } from "./shrink.js";

/** Tries a value in some places, and keeps it if the failure stays. */
type Try = (value: Value) => Promise<boolean>;

const UNITS_OF_TIME = [86_400n, 3600n, 60n];
/** Up to here, the least number that fails says more than a round one. */
const SHORT_NUMBER = 10_000n;

async function firstOf(candidates: readonly Value[], attempt: Try): Promise<Value | undefined> {
  for (const candidate of new Set(candidates)) if (await attempt(candidate)) return candidate;
  return undefined;
}

/** Powers of ten towards the number, then the number to ever more digits. */
function rounderThan(number: number): Numeric[] {
  const exponent = Math.floor(Math.log10(Math.abs(number)));
  const way = exponent < 0 ? -1 : 1;
  const powers = Array.from(
    { length: Math.min(Math.abs(exponent) + 1, 20) },
    (_, at) => Math.sign(number) * 10 ** (at * way),
  );
  const cut = Array.from({ length: 14 }, (_, digits) => 10 ** (exponent - digits)).flatMap((unit) =>
    [Math.floor, Math.ceil].map((round) => round(Number((number / unit).toFixed(6))) * unit),
  );
  const all = [...powers, ...cut].map(toNumeric);
  const itself = all.findIndex((each) => Number(each) === number);
  return itself < 0 ? all : all.slice(0, itself);
}

/** The least that still fails, if those between do. */
async function least(value: bigint, attempt: Try): Promise<bigint> {
  let [passes, fails] = [0n, value];
  const way = value < 0n ? -1n : 1n;
  if (!(await attempt(value - way))) return value;
  for (fails -= way; (fails - passes) * way > 1n; ) {
    const middle = (fails + passes) / 2n;
    if (await attempt(middle)) fails = middle;
    else passes = middle;
  }
  return fails;
}

async function plainerJump(seconds: bigint, attempt: Try): Promise<void> {
  for (const unit of [...UNITS_OF_TIME, 1n].filter((each) => each <= seconds)) {
    const count = (seconds + unit - 1n) / unit;
    const inUnits: Try = (each) => attempt((each as bigint) * unit);
    if (count * unit !== seconds && !(await inUnits(count))) continue;
    if (count > 1n && !(await inUnits(1n))) await least(count, inUnits);
    return;
  }
}

async function plainerNumber(value: Numeric, role: Input["role"], attempt: Try): Promise<void> {
  if (role === "seconds") return plainerJump(BigInt(value), attempt);
  if (value === 0n || (role !== "price" && (await attempt(0n))) || value === 1n) return;
  const whole = typeof value === "number" && Number.isInteger(value) ? [BigInt(value)] : [];
  const rounder = (await firstOf([1n, ...rounderThan(Number(value)), ...whole], attempt)) ?? value;
  if (typeof rounder === "bigint" && rounder > 1n && rounder <= SHORT_NUMBER) await least(rounder, attempt);
}

function plainerOthers(value: Value, senders: readonly string[]): Value[] {
  if (isList(value))
    return [[], ...value.slice(0, 16).map((_, at) => value.toSpliced(at, 1))].filter(() => value.length > 0);
  if (value instanceof ValueMap) return value.keys.slice(0, 16).map((key) => value.delete(key));
  if (typeof value !== "string") return value === true ? [false] : [];
  if (senders.includes(value)) return senders.slice(0, Math.min(senders.indexOf(value), 3));
  if (isAddress(value)) return senders.slice(0, 3);
  return value.length > 1 ? ["a", "b", value.slice(0, value.length >> 1)] : ["a"].filter((plain) => value > plain);
}

async function plainer(shrinking: Shrinking, { role, value }: Input, attempt: Try): Promise<void> {
  if (isNumeric(value)) await plainerNumber(value, role, attempt);
  else if (role !== "token") await firstOf(plainerOthers(value, shrinking.senders), attempt);
}

const isEditable = ({ role }: Input) => role !== "size" && role !== "item";

/** A value that stands in several places may have to be the same in all. */
async function plainerTogether(shrinking: Shrinking): Promise<void> {
  const seen = new Set<Value>();
  const inputs = shrinking.steps.flatMap(inputsOf).filter(isEditable);
  for (const input of inputs) {
    const isSame = (each: Input) => isEditable(each) && each.role !== "seconds" && each.value === input.value;
    if (seen.has(input.value) || !isSame(input) || inputs.filter(isSame).length < 2) continue;
    seen.add(input.value);
    const { steps, senders } = shrinking;
    const isSender = senders.includes(String(input.value));
    const put = (value: Value, swaps: boolean) => (each: Input) =>
      isSame(each) ? value : swaps && each.value === value ? input.value : undefined;
    const attempt = (value: Value, swaps = false) =>
      shrinking.accept(steps.map((step) => changeInputs(step, put(value, swaps))));
    const isFirstNamed = (value: Value) => inputs.findIndex(isSame) < inputs.findIndex((each) => each.value === value);
    await plainer(
      shrinking,
      input,
      async (value) => (await attempt(value)) || (isSender && isFirstNamed(value) && attempt(value, true)),
    );
  }
}

async function plainerAlone(shrinking: Shrinking): Promise<void> {
  for (let at = 0; at < shrinking.best.length && !shrinking.isSpent; at++) {
    for (const { place } of inputsOf(shrinking.steps[at] as Step).filter(isEditable)) {
      const { steps, best } = shrinking;
      const step = steps[at];
      const input = inputAt(step, place);
      if (!step || !input) continue;
      const put = (value: Value) => steps.with(at, withValueAt(step, place, value));
      const isChange = (value: Value) => !identical(inputAt(put(value)[at], place)?.value ?? null, input.value);
      await plainer(
        shrinking,
        input,
        async (value) => (shrinking.best !== best || isChange(value)) && shrinking.accept(put(value)),
      );
      // A number with many digits may only be so to suit another.
      const isUnwieldy =
        isNumeric(input.value) && input.role !== "seconds" && Number(input.value).toExponential().length > 7;
      if (isUnwieldy && shrinking.best === best) await acceptIfPlainer(shrinking, put(1n));
    }
  }
}

const digitsIn = (steps: readonly Step[]) =>
  steps.flatMap(inputsOf).reduce((sum, { value }) => sum + (isNumeric(value) ? String(value).length : 0), 0);

async function acceptIfPlainer(shrinking: Shrinking, steps: readonly Step[]): Promise<void> {
  const { best, steps: before } = shrinking;
  if ((await shrinking.acceptMended(steps, best)) && digitsIn(shrinking.steps) >= digitsIn(before))
    shrinking.best = best;
}

function barer(call: Call): Call[] {
  const fewerTokens = call.tokens.map((_, at) => ({ ...call, tokens: call.tokens.toSpliced(at, 1) }));
  return [
    ...(call.content === "" ? [] : [{ ...call, content: "" }]),
    ...(call.payee ? [{ ...call, payee: undefined }] : []),
    ...fewerTokens,
  ];
}

function barerSteps(step: Step | undefined): Step[] {
  if (step?.kind === "call") return barer(step);
  if (!step || !("calls" in step)) return [];
  return step.calls.flatMap((call, at) => barer(call).map((bare) => ({ ...step, calls: step.calls.with(at, bare) })));
}

async function withoutExtras(shrinking: Shrinking): Promise<void> {
  for (let at = 0; at < shrinking.best.length; at++) {
    const { steps } = shrinking;
    for (const step of barerSteps(steps[at])) {
      if (!(await shrinking.accept(steps.with(at, step)))) continue;
      at--;
      break;
    }
  }
}

/** Says whether anything changed. */
export async function plainerValues(shrinking: Shrinking): Promise<boolean> {
  const before = shrinking.best;
  await withoutExtras(shrinking);
  await plainerTogether(shrinking);
  await plainerAlone(shrinking);
  return shrinking.best !== before;
}
