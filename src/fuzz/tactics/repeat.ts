import { isNumeric } from "../../language/arithmetic/decimal.js";
import { withoutIds } from "../draw/step-source.js";
import type { Played } from "../play/player.js";
import { effective, hasFailed, type Sequence, stepsOf } from "../play/sequence.js";
import { changeInputs, inputsOf, withValueAt } from "../steps/inputs.js";
import { plus } from "../steps/numbers.js";
import { callsOf, type Step } from "../steps/step.js";
import { LONGEST_SEQUENCE, type Searching } from "./searching.js";

/** A way to make each round differ: by its caller, by one argument, by both, or not at all. */
function variationOf({ random, world }: Searching, base: Sequence, steps: readonly Step[]) {
  const callers = new Set(
    stepsOf(base)
      .flatMap(callsOf)
      .map(({ from }) => from),
  );
  const all = [...world.senders.all.keys()];
  const senders = [...all.filter((sender) => !callers.has(sender)), ...callers];
  const nextSender = (round: number) => senders[(round - 1) % senders.length] as string;
  const counted = random.pick(
    steps.flatMap(inputsOf).filter(({ role, value }) => role === "argument" && typeof value !== "object"),
  );
  const nextValue = (round: number) => {
    const value = counted?.value;
    if (isNumeric(value)) return plus(value, round);
    return all.includes(String(value)) ? nextSender(round) : `${value}${round}`;
  };
  const first = steps.flatMap(callsOf)[0]?.from;
  const [rotates, counts] = [random.chance(0.5), random.chance(0.25)];
  return (step: Step, round: number): Step => {
    const isCounted = ({ role, value }: { role: string; value: unknown }) =>
      role === "argument" && value === counted?.value;
    const next = counts ? changeInputs(step, (input) => (isCounted(input) ? nextValue(round) : undefined)) : step;
    return rotates && next.kind === "call" && next.from === first ? withValueAt(next, "from", nextSender(round)) : next;
  };
}

/** Whether more rounds could reach a goal, if it goes on nearing as it did over the last three. */
function isClosingIn(run: Searching, ends: readonly (Played | undefined)[], rounds: number): boolean {
  const [latest, previous, earlier] = ends.slice(-3).reverse();
  for (const [goal, distance] of latest?.distances ?? []) {
    if (distance === 0 || run.hasReached(goal)) continue;
    const before = previous?.distances.get(goal) ?? 0;
    const gain = before - distance;
    const quickening = Math.max(0, gain - ((earlier?.distances.get(goal) ?? Number.POSITIVE_INFINITY) - before));
    if (gain > 0 && gain * rounds + (quickening * rounds ** 2) / 2 >= distance) return true;
  }
  return false;
}

/**
 * Plays the few steps before the index `end` again and again, with the later ones after them: a few times, and then for
 * as long as that nears a goal.
 */
export async function repeatBefore(run: Searching, base: Sequence, end: number) {
  const { random } = run;
  let sequence: Sequence = effective(base.slice(0, end));
  const rest = stepsOf(base.slice(end));
  const segment = stepsOf(sequence.slice(-random.pick([1, 1, 1, 1, 2, 2, 3, 4])));
  if (segment.length === 0) return;
  // Within a round, a step means the ids of that round.
  const steps = segment.length > 1 ? segment : segment.map(withoutIds);
  const variation = variationOf(run, base, steps);
  // Where no code is seen, as in a module, nothing tells that more rounds would help.
  const usualRounds = base.at(-1)?.turns.length ? 3 : 10;
  const blindRounds = rest.length > 0 ? 1 : random.chance(0.05) ? 30 : usualRounds;
  const ends = [base.at(-1)];
  for (let round = 1; !run.isExhausted; round++) {
    const room = (LONGEST_SEQUENCE - sequence.length) / steps.length;
    if (room < 1 || (round > blindRounds && !isClosingIn(run, ends, room))) return;
    const next = await run.play([...stepsOf(sequence), ...steps.map((step) => variation(step, round)), ...rest]);
    const repeated = next.slice(0, sequence.length + steps.length);
    if (hasFailed(next) || !repeated.at(-1)?.tookEffect) return;
    sequence = repeated;
    ends.push(next.at(-1));
  }
}
