import { isNumeric } from "../../language/arithmetic/decimal.js";
import { renameIds } from "../steps/ids.js";
import { changeInputs, type Input, inputAt, inputsOf } from "../steps/inputs.js";
import { plus, toNumeric } from "../steps/numbers.js";
import { callsOf, isSameStep, type Step, sortOfStep } from "../steps/step.js";
import type { Shrinking } from "./shrink.js";

/** What tries pairs of steps takes too long for more than these. */
const MOST_FOR_PAIRS = 16;
const MOST_ALIKE = 40;
const MOST_TO_REWRITE = 6;
const COUNTER = /^[1-9]\d{0,2}$/;
const MERGED_COUNTS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 64];

const isQuantity = ({ role, value }: Input) => isNumeric(value) && role !== "size" && role !== "item";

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

/** Many small steps of one sort may do what a few large ones do: the first or the last few, which share the sums. */
function* withRepeatsMerged(steps: readonly Step[]): Generator<Step[]> {
  for (const sort of new Set(steps.map(sortOfStep))) {
    const alike = [...steps.entries()].filter(([, step]) => sortOfStep(step) === sort);
    const totals = new Map<string, number>();
    const numbers = alike.flatMap(([, step]) => inputsOf(step).filter(isQuantity));
    for (const { place, value } of numbers) totals.set(place, (totals.get(place) ?? 0) + Number(value));
    // An argument may be an id, which must stay as it is.
    const args = [...new Set(numbers.filter(({ role }) => role === "argument").map(({ place }) => place))];
    const choices = [args, ...(args.length > 0 ? [[]] : []), ...(args.length > 1 ? args.map((place) => [place]) : [])];
    for (const count of totals.size > 0 ? MERGED_COUNTS.filter((each) => each < alike.length) : []) {
      for (const [kept, summed] of [alike.slice(0, count), alike.slice(-count)].flatMap((few) =>
        choices.map((each) => [new Map(few), each] as const),
      )) {
        const share = (input: Input) =>
          isQuantity(input) && (input.role !== "argument" || summed.includes(input.place))
            ? toNumeric(Math.ceil((totals.get(input.place) ?? 0) / count))
            : undefined;
        yield steps.flatMap((step, at) =>
          kept.has(at) ? changeInputs(step, share) : sortOfStep(step) === sort ? [] : step,
        );
      }
    }
  }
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

/** A step is often needed only because another is too small. The last of a row of the same steps stands for it. */
function* withOneLarger(steps: readonly Step[]): Generator<Step[]> {
  const rows = [...steps.keys()].filter(
    (at) => !steps[at + 1] || !isSameStep(steps[at] as Step, steps[at + 1] as Step),
  );
  for (const dropped of rows.length <= MOST_TO_REWRITE ? rows : []) {
    const rest = steps.toSpliced(dropped, 1);
    for (const [at, step] of rest.entries()) {
      for (const { role, value, with: put } of inputsOf(step)) {
        if (!isNumeric(value) || value === 0n || role === "size" || role === "item") continue;
        for (const factor of [2, 10]) yield rest.with(at, put(plus(value, Number(value) * (factor - 1))));
      }
    }
  }
}

/** One step or two may only have passed a role on, so that later steps work without them if two accounts trade places. */
function* withAccountsTraded(steps: readonly Step[]): Generator<Step[]> {
  const accounts = [...new Set(steps.flatMap(callsOf).map(({ from }) => from))];
  for (const [one, other] of accounts.flatMap((each, at) => accounts.slice(0, at).map((earlier) => [earlier, each]))) {
    const traded = steps.map((step) =>
      changeInputs(step, ({ value }) => (value === one ? other : value === other ? one : undefined)),
    );
    for (const size of [1, 2])
      for (let at = 0; at + size < steps.length; at++) yield [...steps.slice(0, at), ...traded.slice(at + size)];
  }
}

/** A race or a bundle that the failure does not need would mislead, so its calls go one by one if they can. */
function* withoutRaces(steps: readonly Step[]): Generator<Step[]> {
  for (const [at, step] of steps.entries()) {
    if (!("calls" in step)) continue;
    const calls = step.calls.map((call, index) => ({ ...call, made: step.made?.slice(index, index + 1) }));
    for (const call of calls) yield steps.with(at, call);
    yield steps.toSpliced(at, 1, ...calls);
    if (calls.length > 2)
      for (const index of calls.keys())
        yield steps.with(at, { kind: step.kind, calls: step.calls.toSpliced(index, 1) });
  }
}

const areAlike = (a: Step, b: Step) => !("calls" in a) && sortOfStep(a) === sortOfStep(b);

/** One step with what both sent, waited or asked for. */
function* sums(kept: Step, dropped: Step): Generator<Step> {
  const places = inputsOf(kept).filter(isQuantity);
  const sum = (isAdded: (place: string) => boolean) =>
    changeInputs(kept, ({ place, value }) => {
      const other = isAdded(place) ? inputAt(dropped, place)?.value : undefined;
      return isNumeric(value) && isNumeric(other) ? plus(value, Number(other)) : undefined;
    });
  yield sum((place) => places.some((input) => input.place === place));
  if ("tokens" in kept && "tokens" in dropped && dropped.tokens.length > 0)
    yield { ...kept, tokens: [...kept.tokens, ...dropped.tokens] };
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
      // What names the later one may do as well with the earlier.
      const rest = steps.toSpliced(second, 1);
      const redirected = rest.map((step) => renameIds(step, (id) => a.made?.[b.made?.indexOf(id) ?? -1]));
      if (redirected.some((step, at) => !isSameStep(step, rest[at] as Step))) yield redirected;
      for (const joined of sums(a, b)) yield rest.with(first, joined);
      for (const joined of sums(b, a)) yield steps.with(second, joined).toSpliced(first, 1);
    }
  }
}

/** A contract that counts its ids gives lower ones once an earlier step is gone. */
function* withLowerCounters(steps: readonly Step[]): Generator<Step[]> {
  for (const at of steps.keys()) {
    const later = steps.slice(at + 1);
    const values = later.flatMap(inputsOf).flatMap(({ role, value }) => (role === "argument" ? String(value) : []));
    for (const counter of [...new Set(values)].filter((value) => COUNTER.test(value))) {
      const less = BigInt(counter) - 1n;
      const lower = (step: Step) =>
        changeInputs(step, ({ role, value }) => {
          if (role !== "argument" || typeof value === "object" || String(value) !== counter) return undefined;
          return typeof value === "string" ? String(less) : less;
        });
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
    ...(steps.length <= MOST_FOR_PAIRS ? [withLowerCounters, withAccountsTraded, withOneLarger] : []),
  ];
  for (const way of ways) if (await acceptAny(shrinking, way(steps))) return true;
  return steps.length <= MOST_FOR_PAIRS && dropAndMend(shrinking);
}

/** Says whether anything changed. */
export async function fewerSteps(shrinking: Shrinking): Promise<boolean> {
  const before = shrinking.best;
  await acceptAny(shrinking, withJumpsJoined(shrinking.steps));
  do {
    while (await acceptAny(shrinking, withRepeatsMerged(shrinking.steps)));
    while (await acceptAny(shrinking, withoutSorts(shrinking.steps)));
    await dropRanges(shrinking);
  } while (await shortenOnce(shrinking));
  return shrinking.best !== before;
}
