import type { Budget } from "../../arithmetic/budget.js";
import { Raise } from "../../raise.js";
import { type ByteSet, escapedClass, otherCase } from "./byte-set.js";
import type { Program, Step } from "./compile.js";
import type { Anchor } from "./tree.js";

/** The start and end of the match, then of each group; -1 for a group that took no part. */
export type Match = Int32Array;

/** For one starting position. PCRE gives up at about this much, and then reports no match. */
const MAX_WORK = 10_000_000;
const MAX_CHOICES = 2_000_000;
const MAX_DEPTH = 2_000;
const CHARGE_EVERY = 4_096;
const STEPS_PER_WORK = 0.75;
const NEWLINE = 10;
const FAILED = -1;

function giveUp(reason: string): never {
  throw new Raise(
    `The regular expression ${reason}`,
    "Nested or overlapping repeats, such as (a+)+ or (a|aa)*, try every way to divide the text. Write a++ or (?>…).",
  );
}

/** A backtracking matcher that counts its work, which JavaScript's own cannot do. */
export class Matcher {
  private readonly slots: Int32Array;
  /** Pairs of a slot and the value that it had. */
  private readonly trail: number[] = [];
  /** The ways left to try. Each has a step, and three numbers: its position, its last position, the trail's length. */
  private readonly choiceSteps: Step[] = [];
  private readonly choiceNumbers: number[] = [];
  private choiceCount = 0;
  private work = 0;
  private charged = 0;
  private workLimit = 0;
  private searchStart = 0;
  private refusesEmpty = false;

  constructor(
    private readonly program: Program,
    private readonly subject: Uint8Array,
    private readonly budget: Budget,
  ) {
    budget.charge(10 + (program.slotCount >>> 3));
    this.slots = new Int32Array(program.slotCount).fill(-1);
  }

  /** The first match at or after `from`. */
  search(from: number): Match | undefined {
    if (!this.program.required.every((set) => this.occurs(set, from))) return undefined;
    for (let start = from; start <= this.subject.length; start++) {
      const match = this.attempt(from, start, false);
      if (match) return match;
    }
    this.settle();
    return undefined;
  }

  /** A match that starts at `from` and is not empty. */
  searchNonEmptyAt(from: number): Match | undefined {
    return this.attempt(from, from, true);
  }

  private occurs(set: ByteSet, from: number): boolean {
    let position = from;
    while (position < this.subject.length && !set[this.subject[position] as number]) position++;
    this.budget.charge((position - from) >>> 3);
    return position < this.subject.length;
  }

  private attempt(searchStart: number, start: number, refusesEmpty: boolean): Match | undefined {
    this.searchStart = searchStart;
    this.refusesEmpty = refusesEmpty;
    this.workLimit = this.work + MAX_WORK;
    this.slots[0] = start;
    const end = this.run(this.program.entries.get(0) as Step, start, 0);
    if (end === FAILED) return undefined;
    const match = this.slots.slice(0, this.program.groupCount * 2);
    match[1] = end;
    this.undo(0);
    this.work += match.length;
    this.settle();
    return match;
  }

  /** Pays for the work done so far. */
  private settle(): void {
    if (this.work > this.workLimit) giveUp("backtracks too much on this text");
    this.budget.charge(Math.floor((this.work - this.charged) * STEPS_PER_WORK));
    this.charged = this.work;
  }

  private write(slot: number, value: number): void {
    this.trail.push(slot, this.slots[slot] as number);
    this.slots[slot] = value;
  }

  private undo(length: number): void {
    const { trail } = this;
    while (trail.length > length) {
      const value = trail.pop() as number;
      this.slots[trail.pop() as number] = value;
    }
  }

  /** Notes that `step` is left to try at each position from `position` to `last`, upwards or downwards. */
  private defer(step: Step, position: number, last: number): void {
    const index = this.choiceCount++;
    if (index > MAX_CHOICES) giveUp("leaves too many choices open on this text");
    this.choiceSteps[index] = step;
    this.choiceNumbers[index * 3] = position;
    this.choiceNumbers[index * 3 + 1] = last;
    this.choiceNumbers[index * 3 + 2] = this.trail.length;
  }

  private holds(anchor: Anchor, position: number): boolean {
    const { subject } = this;
    switch (anchor) {
      case "start":
        return position === 0;
      case "line_start":
        return position === 0 || (subject[position - 1] === NEWLINE && position < subject.length);
      case "end":
        return position === subject.length;
      case "end_or_last_newline":
        return position === subject.length || (position === subject.length - 1 && subject[position] === NEWLINE);
      case "line_end":
        return position === subject.length || subject[position] === NEWLINE;
      case "search_start":
        return position === this.searchStart;
      case "never":
        return false;
      default: {
        const word = escapedClass("w") as ByteSet;
        return (word[subject[position - 1] ?? 0] !== word[subject[position] ?? 0]) === (anchor === "word_boundary");
      }
    }
  }

  private span({ set, min, max, lazy, next }: Extract<Step, { op: "span" }>, start: number): number {
    const { subject } = this;
    const shortest = start + min;
    const limit = Math.min(subject.length, start + max);
    let longest = start;
    while (longest < limit && set[subject[longest] as number]) longest++;
    this.work += (longest - start) >>> 3;
    if (longest < shortest) return FAILED;
    if (longest > shortest) this.defer(next, lazy ? shortest + 1 : longest - 1, lazy ? longest : shortest);
    return lazy ? shortest : longest;
  }

  private repeatGroup({ group, caseless }: Extract<Step, { op: "reference" }>, position: number): number {
    const start = this.slots[group * 2] as number;
    const length = (this.slots[group * 2 + 1] as number) - start;
    if (start < 0 || position + length > this.subject.length) return FAILED;
    for (let offset = 0; offset < length; offset++, this.work++) {
      const expected = this.subject[start + offset] as number;
      const found = this.subject[position + offset];
      if (found !== expected && !(caseless && found === otherCase(expected))) return FAILED;
    }
    return position + length;
  }

  /** The position at which `first` reaches its `accept`. No choice made inside is tried again afterwards. */
  private run(first: Step, start: number, depth: number): number {
    if (depth > MAX_DEPTH) giveUp(`calls itself over ${MAX_DEPTH} deep`);
    const { subject, slots, choiceNumbers } = this;
    const outerChoices = this.choiceCount;
    const outerTrail = this.trail.length;
    let step = first;
    let position = start;
    for (;;) {
      if (++this.work - this.charged > CHARGE_EVERY) this.settle();
      if (step.op === "accept") {
        if (depth > 0 || !this.refusesEmpty || position > start) {
          this.choiceCount = outerChoices;
          return position;
        }
        position = FAILED;
      } else {
        let next: Step = step.next;
        switch (step.op) {
          case "set":
            position = position < subject.length && step.set[subject[position] as number] ? position + 1 : FAILED;
            break;
          case "span":
            position = this.span(step, position);
            break;
          case "fork":
            this.defer(step.otherwise, position, position);
            break;
          case "anchor":
            if (!this.holds(step.anchor, position)) position = FAILED;
            break;
          case "mark":
            this.write(step.slot, position);
            break;
          case "close":
            this.write(step.group * 2, slots[step.slot] as number);
            this.write(step.group * 2 + 1, position);
            break;
          case "if_moved":
            if (slots[step.slot] === position) next = step.otherwise;
            break;
          case "if_set":
            if ((slots[step.group * 2] as number) < 0) next = step.otherwise;
            break;
          case "look":
            if (this.run(step.body, position, depth + 1) === FAILED) next = step.otherwise;
            break;
          case "back":
            position = Math.max(FAILED, position - step.count);
            break;
          case "atomic":
            position = this.run(step.body, position, depth + 1);
            break;
          case "call": {
            // What a called group captures is forgotten when it returns.
            const before = this.trail.length;
            position = this.run(this.program.entries.get(step.group) as Step, position, depth + 1);
            this.undo(before);
            break;
          }
          case "reference":
            position = this.repeatGroup(step, position);
        }
        step = next;
      }
      if (position !== FAILED) continue;
      if (this.choiceCount === outerChoices) {
        this.undo(outerTrail);
        return FAILED;
      }
      const index = this.choiceCount - 1;
      const last = choiceNumbers[index * 3 + 1] as number;
      step = this.choiceSteps[index] as Step;
      position = choiceNumbers[index * 3] as number;
      this.undo(choiceNumbers[index * 3 + 2] as number);
      if (position === last) this.choiceCount--;
      else choiceNumbers[index * 3] = position + (position < last ? 1 : -1);
    }
  }
}
