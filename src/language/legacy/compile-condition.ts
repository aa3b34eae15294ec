import { type ConditionCheck, ContractFailure } from "../../protocol/contract/failure.js";
import type { Value, ValueMap } from "../../protocol/value/value.js";
import { compareValues } from "../arithmetic/compare.js";
import { CONDITION_FIELDS } from "../check/program.js";
import type { Evaluation } from "../evaluate/evaluation.js";
import { forTrace } from "../evaluate/limits.js";
import { describe } from "../library/arguments.js";
import { sameCode } from "../same-code.js";
import { parse } from "../syntax/parse.js";
import { Source } from "../syntax/source.js";
import { type Span, walk } from "../syntax/tree.js";
import type { Probes } from "../watch/probes.js";
import type { LegacyCondition } from "./check-program.js";
import { compileRoutine, type Routine } from "./compile-expression.js";
import type { Expression } from "./expression.js";

type Labelled = ConditionCheck["values"][number];

interface Verdict {
  readonly span: Span;
  readonly values: readonly Labelled[];
  /** Set when the field does not pass. */
  readonly refusal: { readonly reason: string; readonly hint?: string } | false;
}

type FieldCheck = (run: Evaluation, globals: ValueMap) => Verdict;

function labelled(globals: ValueMap, holder: string, field: string): Labelled {
  return [`${holder}.${field}`, (globals.get(holder) as ValueMap | undefined)?.get(field) ?? null];
}

/** Version 0 compares trees together with their line numbers. Literals and lists have none. */
function linesOf(code: string): string {
  const source = new Source(code);
  const lines: number[] = [];
  walk(parse(code), ({ kind, start }) => {
    if (!["literal", "atom", "list", "keywords", "block"].includes(kind)) lines.push(source.lineOf(start));
  });
  return lines.join();
}

/** What an inherit condition lets through in a field for which it has no rule, besides no change at all. */
const UNSTATED_FIELDS = new Map<string, (previous: Value, next: Value) => boolean>([
  ["code", (a, b) => sameCode(a as string, b as string) && linesOf(a as string) === linesOf(b as string)],
  ["content", (_, next) => next === ""],
  ["token_transfers", () => false],
  ["type", (_, next) => next === "transfer" || next === "contract"],
  ["uco_transfers", () => false],
]);

function compileUnstated(field: string, span: Span): FieldCheck | undefined {
  const mayChange = UNSTATED_FIELDS.get(field);
  if (!mayChange) return undefined;
  return (run, globals) => {
    const values = [labelled(globals, "previous", field), labelled(globals, "next", field)] as const;
    const [[, previous], [, next]] = values;
    const passed = compareValues(previous, next, run) === 0 || mayChange(previous, next);
    const refusal = !passed && {
      reason: `it went from ${describe(previous)} to ${describe(next)}`,
      hint: `The condition has no rule for this field, so it may not change. "${field}: true" allows any value.`,
    };
    return { span, values, refusal };
  };
}

/** A rule that gives a boolean is the verdict. Any other value must equal the field. */
function compileRule(holder: string, field: string, rule: Expression, probes: Probes | undefined): FieldCheck {
  const { span } = rule;
  const isLiteral = rule.kind === "constant" || rule.kind === "list";
  const evaluate = compileRoutine(rule, probes);
  const report = probes?.branch(span);
  return (run, globals) => {
    // A dry run has no `next`. A literal is compared with it all the same, and any other result with `transaction`.
    const subject = labelled(globals, isLiteral || globals.has(holder) ? holder : "transaction", field);
    const result = evaluate(run, globals);
    const isVerdict = typeof result === "boolean";
    const passed = isVerdict ? result : compareValues(subject[1], result, run) === 0;
    report?.(run, passed, isVerdict ? undefined : { relation: "==", left: subject[1], right: result, holds: passed });
    const demand = () => (isVerdict ? `for which ${run.source.quote(span)} fails` : `and must be ${describe(result)}`);
    const refusal = !passed && { reason: `${subject[0]} is ${describe(subject[1])}, ${demand()}` };
    return { span, values: isVerdict ? [subject] : [subject, ["expected", result]], refusal };
  };
}

/** The routine gives true, or throws `ContractFailure`. */
export function compileLegacyCondition(condition: LegacyCondition, probes: Probes | undefined): Routine {
  const { key, rules } = condition;
  const holder = key === "inherit" ? "next" : "transaction";
  const checks = CONDITION_FIELDS.flatMap((field) => {
    const rule = rules.get(field);
    const check = rule
      ? compileRule(holder, field, rule, probes)
      : key === "inherit" && compileUnstated(field, condition.span);
    return check ? [{ field, check }] : [];
  });
  return (run, globals) => {
    for (const { field, check } of checks) {
      const { span, values, refusal } = check(run, globals);
      const traced = values.map(([label, value]): Labelled => [label, forTrace(value, run)]);
      const checked = { condition: key, field, passed: !refusal, values: traced, location: run.source.locate(span) };
      run.execution.observer.checked(checked);
      if (!refusal) continue;
      run.at = span;
      // On the wire, version 0 does not say which field failed.
      const details = { wireMessage: "N/A", hint: refusal.hint, check: checked };
      throw new ContractFailure(
        "condition_rejected",
        `The ${key} condition failed on ${field}: ${refusal.reason}`,
        details,
      );
    }
    return true;
  };
}
