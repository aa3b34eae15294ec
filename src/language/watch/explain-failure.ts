import { ContractFailure } from "../../protocol/contract/failure.js";
import type { Execution } from "../../protocol/contract/host.js";
import { isTruthy } from "../evaluate/operations.js";
import { NIL_HINT } from "../raise.js";
import type { Span } from "../syntax/tree.js";
import { type Explanation, explainNil, findNil, lineOf, passedOn, show } from "./explain-nil.js";
import type { Fact, Facts } from "./facts.js";

const MAX_FLAGS = 4;
const MAX_TESTS = 3;
const SPELLED_OUT = new Set(["constant", "list", "map"]);

/** Why a value is truthy or not: the flags that carried it, outermost first, and the tests that decided it. */
class Trail {
  readonly flags = new Set<string>();
  readonly tests: Fact[] = [];
  /** How the last flag came to keep or get a value that is spelled out. */
  passage = "";
  /** Whether it leads through a variable or a call, beyond what the failure's own line shows. */
  goesFurther = false;
  private forks = 0;

  constructor(start: Fact) {
    this.follow(start);
  }

  private follow(start: Fact): void {
    for (let fact: Fact | undefined = start; fact; ) fact = this.step(fact);
  }

  private step(fact: Fact): Fact | undefined {
    const { point, operands, value, binding } = fact;
    const [left, right] = operands;
    const next = point.name === "!" ? left : passedOn(fact);
    if ((point.kind === "variable" || point.kind === "call") && next) {
      this.goesFurther = true;
      if (this.flags.size < MAX_FLAGS) this.flags.add(`${point.text} is ${show(value)}`);
    }
    if (binding && next && isSpelledOut(next)) {
      const { skipped, guard } = binding;
      this.passage = skipped
        ? `line ${skipped.assignment.location.line} did not run, since `
        : `${lineOf(next)} set it so${guard ? ", since " : ""}`;
      return skipped?.test ?? guard;
    }
    if (point.kind === "if" && (!next || isSpelledOut(next))) return left;
    const needsBoth = point.name === (isTruthy(value) ? "&&" : "||");
    if (needsBoth && left && right && this.forks++ < MAX_TESTS) this.follow(left);
    if (!next && point.kind !== "constant" && this.tests.length < MAX_TESTS) this.tests.push(fact);
    return next;
  }
}

function isSpelledOut(fact: Fact): boolean {
  const { kind } = fact.point;
  const inner = kind === "assign" || kind === "block" ? passedOn(fact) : undefined;
  return inner ? isSpelledOut(inner) : kind === "constant";
}

function tellTest(test: Fact): string {
  const where = test.operands
    .flatMap((fact) => (fact && !SPELLED_OUT.has(fact.point.kind) ? `${fact.point.text} is ${show(fact.value)}` : []))
    .join(" and ");
  return `${test.point.text} on ${lineOf(test)} is ${show(test.value)}${where && `, where ${where}`}`;
}

/** What a verdict or a test adds to a message that has told of it already. */
function explainVerdict(verdict: Fact, message: string, execution: Execution): Explanation[] {
  const { flags, tests, passage, goesFurther } = new Trail(verdict);
  const nil = findNil(
    tests.flatMap((test) => (test.value === null ? [test] : test.operands)),
    true,
  );
  const ofNil = nil && explainNil(nil, execution);
  const decisive = tests.filter((test) => test !== nil).map(tellTest);
  const ending = passage + decisive.join(", and ");
  const causes = [...[...flags].filter((flag) => !message.includes(flag)), ...(ending ? [ending] : [])];
  const ofFlags = goesFurther && ending ? { reason: `Cause: ${causes.join(", because ")}` } : undefined;
  return [ofFlags, ofNil].filter((each) => each !== undefined);
}

const encloses = (outer: Span, inner: Span) => outer.start <= inner.start && inner.end <= outer.end;

function explanationsOf({ kind, message }: ContractFailure, at: Span, facts: Facts, execution: Execution) {
  if (kind === "condition_rejected") return facts.last ? explainVerdict(facts.last, message, execution) : [];
  if (kind === "contract_throw") {
    // Points are made inner first.
    const tests = facts.points.filter((point) => point.kind === "if" && encloses(point.span, at));
    const test = tests[0]?.operands[0] && facts.waiting.get(tests[0].operands[0]);
    return test ? explainVerdict(test, "", execution) : [];
  }
  const failing = facts.points.find((point) => point.span === at && point.operands.length > 0);
  const own = facts.last?.point.span === at ? [facts.last] : undefined;
  const nil = findNil(own ?? failing?.operands.map((operand) => facts.waiting.get(operand)) ?? []);
  const found = nil && explainNil(nil, execution);
  return found ? [found] : [];
}

const MENTIONS_NIL = /\bnil\b/;

/** Whether a second run could tell more of this failure. */
export function mayHaveCause({ kind, message, wireMessage }: ContractFailure): boolean {
  if (kind === "condition_rejected" || kind === "contract_throw") return true;
  // A function of another contract has explained its own failure.
  return (
    kind === "execution_raise" && MENTIONS_NIL.test(message) && !wireMessage.startsWith("Contract.call_function failed")
  );
}

/** The failure, with where its `nil` or its false flag came from. `facts` are of a run that failed so at `at`. */
export function withCause(failure: ContractFailure, at: Span, facts: Facts, execution: Execution): ContractFailure {
  const found = explanationsOf(failure, at, facts, execution);
  if (found.length === 0) return failure;
  const { kind, message, wireMessage, details } = failure;
  const reasons = found.map(({ reason }) => reason).join(". ");
  const advice = found.find(({ hint }) => hint)?.hint;
  // The message of a throw is its author's.
  if (kind === "contract_throw") {
    return new ContractFailure(kind, message, { ...details, hint: [`${reasons}.`, advice].filter(Boolean).join(" ") });
  }
  const hint = advice ?? (details.hint === NIL_HINT ? undefined : details.hint);
  return new ContractFailure(kind, `${message}. ${reasons}`, { ...details, wireMessage, hint });
}
