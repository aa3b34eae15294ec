import { type ConditionCheck, ContractFailure } from "../../protocol/contract/failure.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import type { Value } from "../../protocol/value/value.js";
import { compareValues } from "../arithmetic/compare.js";
import { type Body, CONDITION_FIELDS, type ConditionDeclaration, type FieldRule } from "../check/program.js";
import { sameCode } from "../same-code.js";
import type { Span } from "../syntax/tree.js";
import { Evidence, rolesIn } from "../watch/evidence.js";
import { Probes } from "../watch/probes.js";
import { compileBody } from "./compile-body.js";
import type { Evaluation } from "./evaluation.js";
import { forTrace } from "./limits.js";
import { isTruthy, lookUp } from "./operations.js";
import type { Linkage, Routine } from "./unit.js";

type Labelled = ConditionCheck["values"][number];

interface Outcome {
  readonly field?: string;
  readonly passed: boolean;
  readonly values: readonly Labelled[];
  readonly span: Span;
  /** For a refusal. Built only then. */
  explain(): { readonly reason: string; readonly hint?: string };
}

/** What an inherit condition holds still when it does not state a rule. The others change with every transaction. */
const KEPT_FIELDS = new Set(["code", "content", "token_transfers", "type", "uco_transfers"]);

/** The routine gives true, or throws `ContractFailure`. */
export function compileCondition(condition: ConditionDeclaration, linkage: Linkage): Routine {
  const checks = "body" in condition ? [compileBlock(condition.body, linkage)] : compileFields(condition, linkage);
  return (run) => {
    for (const check of checks) conclude(condition.key, check(run), run);
    return true;
  };
}

function conclude(condition: string, outcome: Outcome, run: Evaluation): void {
  const { field, passed, span } = outcome;
  const values = outcome.values.map(([label, value]): Labelled => [label, forTrace(value, run)]);
  const check = { condition, field, passed, values, location: run.source.locate(span) };
  run.execution.observer.checked(check);
  if (passed) return;
  run.at = span;
  const { reason, hint } = outcome.explain();
  const heading = condition.includes("/") ? `The condition of ${condition}` : `The ${condition} condition`;
  const isDryRun = condition === "inherit" && !run.globals.has("next");
  const caveat = isDryRun ? ". A dry run shows it neither previous nor next" : "";
  const message = `${heading} failed${field ? ` on ${field}` : ""}: ${reason}${caveat}`;
  throw new ContractFailure("condition_rejected", message, { wireMessage: field ?? "N/A", hint, check });
}

function show(value: Value): string {
  return inspectValue(value, 120);
}

/** `a > b is false, where a is 1 and b is 2`, with those of the values that the deciding expression mentions. */
function tell(run: Evaluation, span: Span, result: Value, values: readonly Labelled[]): string {
  const text = run.source.quote(span);
  const mentioned = values.filter(([label]) => label !== text && text.includes(label)).slice(0, 4);
  const where = mentioned.map(([label, value]) => `${label} is ${show(value)}`).join(" and ");
  return `${text === show(result) ? "it" : text} is ${show(result)}${where && `, where ${where}`}`;
}

/** A condition always has a watcher, since its trace shows what it compared. */
function compileWatched(body: Body, linkage: Linkage): (run: Evaluation) => [Value, Evidence] {
  const probes = linkage.probes ?? new Probes(linkage.source);
  const routine = compileBody(body, [], { ...linkage, probes });
  const roles = rolesIn(body.root, probes);
  return (run) => {
    const evidence = new Evidence(roles);
    const { watch } = run;
    const { watchers } = watch;
    watch.watchers = [...watchers, evidence];
    const result = routine(run, []);
    watch.watchers = watchers;
    return [result, evidence];
  };
}

function compileBlock(body: Body, linkage: Linkage): (run: Evaluation) => Outcome {
  const evaluate = compileWatched(body, linkage);
  const report = linkage.probes?.branch(body.root);
  return (run) => {
    const [result, evidence] = evaluate(run);
    const passed = isTruthy(result);
    report?.(run, passed);
    const span = evidence.decidedAt ?? body.root;
    const values = [...evidence.values];
    const verdict = evidence.values.get(run.source.quote(span));
    return { passed, values, span, explain: () => ({ reason: tell(run, span, verdict ?? result, values) }) };
  };
}

function compileFields(condition: Extract<ConditionDeclaration, { fields: unknown }>, linkage: Linkage) {
  const isInherit = condition.key === "inherit";
  return CONDITION_FIELDS.flatMap((field) => {
    const rule = condition.fields.get(field);
    if (rule && field !== "origin_family") return [compileRule(field, rule, isInherit, linkage)];
    return isInherit && KEPT_FIELDS.has(field) ? [(run: Evaluation) => checkKept(field, condition.span, run)] : [];
  });
}

function fieldOf(holder: string, field: string, run: Evaluation): Labelled {
  return [`${holder}.${field}`, lookUp(run.global(holder), field, true, run)];
}

/** A rule that gives a boolean is the verdict. Any other value must equal the field. */
function compileRule(field: string, { body, span, isLiteral }: FieldRule, isInherit: boolean, linkage: Linkage) {
  const evaluate = compileWatched(body, linkage);
  const report = linkage.probes?.branch(span);
  return (run: Evaluation): Outcome => {
    // A dry run has no `next`. A literal is compared with it all the same, and any other result with `transaction`.
    const readsNext = isInherit && (isLiteral || run.globals.has("next"));
    const subject = fieldOf(readsNext ? "next" : "transaction", field, run);
    const compared = readsNext ? [fieldOf("previous", field, run), subject] : [subject];
    // Each field starts afresh, even if an earlier one assigned to a global.
    const { globals, state } = run;
    run.globals = new Map(globals);
    const [result, evidence] = evaluate(run);
    Object.assign(run, { globals, state });
    const [label, actual] = subject;
    const isVerdict = typeof result === "boolean";
    const passed = isVerdict ? result : compareValues(actual, result, run) === 0;
    report?.(run, passed, isVerdict ? undefined : { relation: "==", left: actual, right: result, holds: passed });
    const values = [
      ...new Map([...compared, ...evidence.values, ...(isVerdict ? [] : [["expected", result] as const])]),
    ];
    const explain = () => {
      if (!isVerdict) return { reason: `${label} is ${show(actual)}, and must be ${show(result)}` };
      const decidedAt = evidence.decidedAt ?? span;
      const reason = tell(run, decidedAt, result, values);
      return { reason: reason.includes(label) ? reason : `${reason} (${label} is ${show(actual)})` };
    };
    return { field, passed, values, span, explain };
  };
}

function checkKept(field: string, span: Span, run: Evaluation): Outcome {
  const values = [fieldOf("previous", field, run), fieldOf("next", field, run)] as const;
  const [[, previous], [, next]] = values;
  const passed =
    field === "code" && typeof previous === "string" && typeof next === "string"
      ? sameCode(previous, next)
      : (field === "content" && next === "") || compareValues(previous, next, run) === 0;
  const explain = () => ({
    reason: `it changed from ${show(previous)} to ${show(next)}`,
    hint: `A field that the condition does not state must stay as it was. Add "${field}: true" to let it change.`,
  });
  return { field, passed, values, span, explain };
}
