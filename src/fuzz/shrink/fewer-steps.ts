import { isNumeric } from "../../language/arithmetic/decimal.js";
import { changeInputs, inputAt, inputsOf } from "../steps/inputs.js";
import { plus } from "../steps/numbers.js";
import { callsOf, type Step, sortOfStep } from "../steps/step.js";
import type { Shrinking } from "./shrink.js";

/** What tries pairs of steps takes too long for more than these. */
const MOST_FOR_PAIRS = 16;
const MOST_ALIKE = 40;
const MOST_TO_REWRITE = 6;
const LARGEST_COUNTER = 1000n;

/** Without all steps of one sort, or without all up to the last of them, which may have undone the earlier ones. */
function* withoutSorts(steps: readonly Step[]): Generator<Step[]> {
  const sorts = steps.map(sortOfStep);
  for (const sort of new Set(sorts)) {
    if (sort === sorts.at(-1)) continue;
    yield steps.slice(sorts.lastIndexOf(sort) + 1);
    yield steps.filter((_, at) => sorts[at] !== sort);
  }
}

/** A long wait may have been found in pieces, each of which is slow to try without. */
function* withJumpsJoined(steps: readonly Step[]): Generator<Step[]> {
  const joined: Step[] = [];
  for (const step of steps) {
    const last = joined.at(-1);
    if (step.kind !== "jump" || last?.kind !== "jump") joined.push(step);
    else joined[joined.length - 1] = { kind: "jump", seconds: last.seconds + step.seconds };
  }
  if (joined.length < steps.length) yield joined;
}

async function dropRanges(shrinking: Shrinking): Promise<void> {
  for (let size = 2 ** Math.floor(Math.log2(shrinking.best.length || 1)); size >= 1; size >>= 1) {
    // In a long row of like steps, the latest are the quickest to try, and stand for the others.
    const needed = new Set<string>();
    for (let at = shrinking.best.length - size; at >= 0 && !shrinking.isSpent; at -= size) {
      const { steps } = shrinking;
      const range = steps
        .slice(at, at + size)
        .map(sortOfStep)
        .join();
      if (range === "" || (steps.length > MOST_ALIKE && needed.has(range))) continue;
      const isLast = at + size >= steps.length;
      if (!(await shrinking.accept(steps.toSpliced(at, size))) && !isLast) needed.add(range);
    }
  }
}

/** A step is often needed only because another is too small. */
function* withOneLarger(steps: readonly Step[]): Generator<Step[]> {
  for (const dropped of steps.keys()) {
    const rest = steps.toSpliced(dropped, 1);
    for (const [at, step] of rest.entries()) {
      for (const { role, value, with: put } of inputsOf(step)) {
        if (!isNumeric(value) || value === 0n || role === "size" || role === "item") continue;
        for (const factor of [2, 10]) yield rest.with(at, put(plus(value, Number(value) * (factor - 1))));
      }
    }
  }
}

/** A step may only have moved a role to the last caller, which another account could have had from an earlier step. */
function* withOtherLastCaller(steps: readonly Step[]): Generator<Step[]> {
  const last = steps.at(-1);
  if (last?.kind !== "call") return;
  const others = new Set(steps.flatMap(callsOf).flatMap(({ from }) => (from === last.from ? [] : [from])));
  for (const other of others) {
    for (const dropped of steps.slice(0, -1).keys()) {
      const rest = steps.with(-1, { ...last, from: other }).toSpliced(dropped, 1);
      for (const [at, step] of rest.entries()) {
        for (const input of inputsOf(step)) if (input.value === last.from) yield rest.with(at, input.with(other));
      }
    }
  }
}

/** A race that the failure does not need would mislead, so its calls go one by one if they can. */
function* withoutRaces(steps: readonly Step[]): Generator<Step[]> {
  for (const [at, step] of steps.entries()) {
    if (step.kind !== "race") continue;
    const calls = step.calls.map((call, index) => ({ ...call, made: step.made?.slice(index, index + 1) }));
    for (const call of calls) yield steps.with(at, call);
    yield steps.toSpliced(at, 1, ...calls);
    if (calls.length > 2)
      for (const index of calls.keys()) yield steps.with(at, { kind: "race", calls: step.calls.toSpliced(index, 1) });
  }
}

const areAlike = (a: Step, b: Step) => (a.kind === "call" || a.kind === "jump") && sortOfStep(a) === sortOfStep(b);

/** One step with what both sent, waited or asked for. */
function* sums(kept: Step, dropped: Step): Generator<Step> {
  const places = inputsOf(kept).filter(({ role, value }) => isNumeric(value) && role !== "size" && role !== "item");
  const sum = (isAdded: (place: string) => boolean) =>
    changeInputs(kept, ({ place, value }) => {
      const other = isAdded(place) ? inputAt(dropped, place)?.value : undefined;
      return isNumeric(value) && isNumeric(other) ? plus(value, Number(other)) : undefined;
    });
  yield sum((place) => places.some((input) => input.place === place));
  if (places.length > 1)
    for (const input of places.filter(({ value }) => value !== 0n)) yield sum((place) => place === input.place);
}

function* withPairsDroppedOrJoined(steps: readonly Step[]): Generator<Step[]> {
  for (const [first, a] of steps.entries()) {
    for (let second = first + 1; second < steps.length; second++) {
      const b = steps[second] as Step;
      if (
        steps.length > MOST_FOR_PAIRS &&
        (second > first + 1 || (steps.length > MOST_ALIKE && second < steps.length - 2))
      )
        break;
      yield steps.toSpliced(second, 1).toSpliced(first, 1);
      if (!areAlike(a, b)) continue;
      for (const joined of sums(a, b)) yield steps.toSpliced(second, 1).with(first, joined);
      for (const joined of sums(b, a)) yield steps.with(second, joined).toSpliced(first, 1);
    }
  }
}

/** A contract that counts its ids gives lower ones once an earlier step is gone. */
function* withLowerCounters(steps: readonly Step[]): Generator<Step[]> {
  for (const at of steps.keys()) {
    const later = steps.slice(at + 1);
    const values = later.flatMap(inputsOf).flatMap(({ role, value }) => (role === "argument" ? [value] : []));
    for (const counter of new Set(values)) {
      if (typeof counter !== "bigint" || counter <= 0n || counter > LARGEST_COUNTER) continue;
      const lower = (step: Step) =>
        changeInputs(step, ({ role, value }) => (role === "argument" && value === counter ? counter - 1n : undefined));
      yield [...steps.slice(0, at), ...later.map(lower)];
    }
  }
}

async function acceptAny(shrinking: Shrinking, candidates: Iterable<Step[]>): Promise<boolean> {
  for (const steps of candidates) {
    if (shrinking.isSpent) break;
    if (await shrinking.accept(steps)) return true;
  }
  return false;
}

/** Drops a step whose part another can take over with other values. */
async function dropAndMend(shrinking: Shrinking): Promise<boolean> {
  const { steps, best } = shrinking;
  for (let at = steps.length - 2; at >= 0; at--) {
    if (await shrinking.acceptMended(steps.toSpliced(at, 1), best.toSpliced(at, 1))) return true;
  }
  return false;
}

async function shortenOnce(shrinking: Shrinking): Promise<boolean> {
  const { steps } = shrinking;
  const ways = [
    withoutRaces,
    withPairsDroppedOrJoined,
    ...(steps.length <= MOST_FOR_PAIRS ? [withLowerCounters] : []),
    ...(steps.length <= MOST_TO_REWRITE ? [withOneLarger, withOtherLastCaller] : []),
  ];
  for (const way of ways) if (await acceptAny(shrinking, way(steps))) return true;
  return steps.length <= MOST_FOR_PAIRS && dropAndMend(shrinking);
}

/** Says whether anything changed. */
export async function fewerSteps(shrinking: Shrinking): Promise<boolean> {
  const before = shrinking.best;
  await acceptAny(shrinking, withJumpsJoined(shrinking.steps));
  do {
    while (await acceptAny(shrinking, withoutSorts(shrinking.steps)));
    await dropRanges(shrinking);
  } while (await shortenOnce(shrinking));
  return shrinking.best !== before;
}
