import { Refusal } from "../../chain/refusal.js";
import { type ConditionCheck, ContractFailure } from "../../protocol/contract/failure.js";
import { inspectValue } from "../../protocol/inspect-value.js";
import { valueToJson } from "../../protocol/print-json.js";
import type { DevnodeError } from "../../support/errors.js";
import type { CheckRecord, Explanation } from "./entry.js";

const MAX_MESSAGE = 4000;

export function clip(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}

export function recordCheck({ values, ...check }: ConditionCheck): CheckRecord {
  // Code that passed would bury the checks that matter.
  const shown = check.passed && check.field === "code" ? [] : values;
  return { ...check, values: shown.map(([label, value]) => ({ label, value: inspectValue(value) })) };
}

function explainFailure({ details: { hint, frames, thrown, check } }: ContractFailure): Partial<Explanation> {
  const data = thrown && valueToJson(thrown.data);
  return {
    hint,
    frames,
    location: frames?.[0]?.location ?? check?.location,
    check: check && recordCheck(check),
    thrown: thrown && {
      code: Number(thrown.code),
      message: clip(thrown.message, MAX_MESSAGE),
      data: data !== undefined && data.length <= 16 * MAX_MESSAGE ? data : "null",
    },
  };
}

/** All that a refusal or a contract's failure knows, as plain data. */
export function explain(error: DevnodeError): Explanation {
  const summary = { code: error.code, message: clip(error.message, MAX_MESSAGE) };
  if (error instanceof ContractFailure) return { ...explainFailure(error), ...summary };
  if (!(error instanceof Refusal)) return summary;
  const { failure, diagnostics, hint } = error.details;
  if (failure) return { ...explainFailure(failure), ...summary };
  const first = diagnostics?.find(({ severity }) => severity === "error");
  return { ...summary, hint: hint ?? first?.hint, location: first?.location, diagnostics };
}
