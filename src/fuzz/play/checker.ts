import { inspect } from "node:util";
import type { Trace } from "../../engine/trace/entry.js";
import type { Address } from "../../protocol/address.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import type { Value } from "../../protocol/value/value.js";
import type { Transition, TransitionStep } from "../api.js";
import { plainStep } from "../steps/plain-step.js";
import type { Step } from "../steps/step.js";
import type { Contracts } from "../world/contracts.js";
import { type Invariant, isIgnored } from "../world/invariants.js";
import type { World } from "../world/world.js";
import { type Failure, failureOf, type Subject, thrownFailure, titleOf } from "./failures.js";
import { copyOf, type FixtureData, readData } from "./fixture-data.js";

interface Answer {
  readonly value: unknown;
  /** The chains that it depends on. Absent if it may depend on any. */
  readonly chains?: readonly Address[];
  readonly isTimed?: boolean;
}

/** What the invariants and transitions made of one moment. */
export interface Checked {
  readonly failures: readonly Failure[];
  /** Of each invariant, and of each transition's `observe`. */
  readonly answers: ReadonlyMap<object, Answer>;
  readonly data: FixtureData;
}

/** A step that took effect, and the moment before it. */
export interface Change {
  readonly step: Step;
  readonly traces: readonly Trace[];
  readonly before: Checked & { readonly time: number };
}

/** A function that asserts rightly gives nothing. A test runner may have renamed what it imports. */
const ASSERTS = /assert|expect|should|equal|throw|import|return;/i;

/** A transition holds of a step if it holds of one of these. */
export function viewsOf(step: Step, traces: readonly Trace[]): TransitionStep[] {
  if (step.kind === "bundle") return step.calls.flatMap((call) => viewsOf(call, traces));
  const plain = plainStep(step);
  if (plain.kind === "race" || plain.kind === "bundle") return [];
  if (plain.kind !== "custom") return ["from" in plain ? { sender: plain.from, ...plain } : plain];
  const isSent = (entry: Trace[number]) => entry.kind === "transaction" && /sent|impersonated/.test(entry.source);
  const senders = new Set(traces.flat().flatMap((entry) => (isSent(entry) ? entry.chain : [])));
  return senders.size > 0 ? Array.from(senders, (sender) => ({ sender, ...plain })) : [plain];
}

function chainsTouched(traces: readonly Trace[]): Set<Address> {
  const chains = new Set<Address>();
  for (const trace of traces) {
    for (const entry of trace) {
      chains.add(entry.chain);
      if (entry.kind === "transaction") for (const { to } of entry.transfers) chains.add(to);
    }
  }
  return chains;
}

/** Checks invariants and transitions. It asks again only what a step can have changed the answer to. */
export class Checker {
  private readonly invariants: readonly Invariant[];
  private readonly transitions: readonly [string, Transition][];

  constructor(
    private readonly world: World,
    private readonly warn: (key: string, text: () => string) => void,
  ) {
    const { options, fixture, node } = world;
    const heeded = <Each>(all: Readonly<Record<string, Each>> = {}) =>
      Object.entries(all).filter(([name]) => !isIgnored(options, name));
    this.invariants = heeded(options.invariants).map(([name, holds]) => ({ name, check: () => holds(fixture, node) }));
    this.transitions = heeded(options.transitions);
  }

  namesIn(seen: readonly Contracts[]): string[] {
    const exported = new Map(
      seen.flatMap((each) => each.invariants).map((each) => [`${each.target?.name} ${each.name}`, each]),
    );
    const invariants = [...exported.values(), ...this.invariants];
    return [...invariants.map(({ name }) => name), ...this.transitions.map(([name]) => name)];
  }

  async check(contracts: Contracts, change?: Change): Promise<Checked> {
    const { fixture, node, options } = this.world;
    const failures: Failure[] = [];
    const answers = new Map<object, Answer>();
    let data = readData(fixture, change?.before.data);
    let standing = this.standing(change, data);
    for (const [name, transition] of this.transitions) {
      const subject = { kind: "transition", name } as const;
      try {
        const answer =
          standing(transition) ?? (await this.ask(async () => copyOf(await transition.observe(fixture, node))));
        answers.set(transition, answer);
        if (change) failures.push(...(await this.judge(subject, transition, change, answer.value)));
      } catch (error) {
        failures.push(thrownFailure(subject, error));
      }
    }
    // A transition may keep a tally.
    if (this.transitions.length > 0) {
      data = readData(fixture, data);
      standing = this.standing(change, data);
    }
    for (const invariant of [...contracts.invariants, ...this.invariants]) {
      const { name, target: contract, check } = invariant;
      const subject = { kind: "invariant", name, contract } as const;
      try {
        const answer = standing(invariant) ?? (await this.ask(check));
        answers.set(invariant, answer);
        if (this.isFalse(subject, answer.value, contract ? undefined : options.invariants?.[name]))
          failures.push(failureOf(subject, { code: "false", message: `${name} is false` }));
      } catch (error) {
        failures.push(thrownFailure(subject, error));
      }
    }
    return { failures, answers, data: this.invariants.length > 0 ? readData(fixture, data) : data };
  }

  /** Gives an earlier answer if it still stands. A hand-written step may change anything, and leave no trace. */
  private standing(change: Change | undefined, data: FixtureData): (question: object) => Answer | undefined {
    if (!change || change.step.kind === "custom" || data !== change.before.data) return () => undefined;
    const { before, traces } = change;
    const isLater = this.world.engine.now() !== before.time;
    const touched = chainsTouched(traces);
    return (question) => {
      const answer = before.answers.get(question);
      const stands = answer?.chains?.every((chain) => !touched.has(chain)) && !(isLater && answer.isTimed);
      return stands ? answer : undefined;
    };
  }

  private async ask(question: () => unknown): Promise<Answer> {
    const { reads, engine } = this.world;
    reads.begin();
    const value = await question();
    const asked = reads.end();
    if (!asked || engine.fork) return { value };
    const { chains } = engine;
    // A script's public function sees only its own chain and the time, but a module's may look at any chain.
    const isModule = (address: Address) =>
      chains.transaction(address)?.data.contract ?? chains.last(address)?.data.contract;
    if (asked.reads.some(({ address, runsCode }) => runsCode && isModule(address))) return { value };
    return { value, chains: asked.reads.map(({ address }) => chains.genesisOf(address)), isTimed: asked.isTimed };
  }

  /** A race is not judged, since no one sender made its change. */
  private async judge(subject: Subject, transition: Transition, change: Change, after: unknown): Promise<Failure[]> {
    const before = change.before.answers.get(transition)?.value;
    let failure: Failure | undefined;
    for (const step of viewsOf(change.step, change.traces)) {
      try {
        const verdict = await transition.holds(before, after, step, this.world.fixture);
        if (!this.isFalse(subject, verdict, transition.holds)) return [];
        const [from, to] = [before, after].map((value) => inspect(value, { breakLength: Infinity, depth: 4 }));
        failure = failureOf(subject, { code: "changed", message: `it went from ${from} to ${to}` });
      } catch (error) {
        failure = thrownFailure(subject, error);
      }
    }
    return failure ? [failure] : [];
  }

  /** `given` is the function, if a test gave it. */
  private isFalse(subject: Subject, verdict: unknown, given: unknown): boolean {
    if (typeof verdict === "boolean" || (verdict === undefined && ASSERTS.test(String(given))))
      return verdict === false;
    this.warn(`no boolean ${titleOf(subject)}`, () => {
      const shown = given ? inspect(verdict, { depth: 0, breakLength: Infinity }) : inspectValue(verdict as Value);
      return `${titleOf(subject)} gave ${shown}, which is no boolean. It is broken only if it gives false or fails.`;
    });
    return false;
  }
}
