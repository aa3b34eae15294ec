import { Refusal } from "../../chain/refusal.js";
import { type ConditionCheck, ContractFailure } from "../../protocol/contract/failure.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import type { DevnodeError } from "../../support/errors.js";
import type { CheckRecord, Explanation } from "./entry.js";

const MAX_MESSAGE = 4000;

export function clip(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit)}…` : text;
}

export function recordCheck({ condition, field, passed, values, location }: ConditionCheck): CheckRecord {
  // Code that passed would bury the checks that matter.
  const shown = passed && field === "code" ? [] : values;
  return {
    condition,
    field,
    passed,
    location,
    values: shown.map(([label, value]) => ({ label, value: inspectValue(value) })),
  };
}

function explainFailure({ details }: ContractFailure, code: string, message: string): Explanation {
  const { hint, frames, thrown, check } = details;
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
    code,
    message,
  };
}

/** All that a refusal or a contract's failure knows, as plain data. */
export function explain(error: DevnodeError): Explanation {
  const { code } = error;
  const message = clip(error.message, MAX_MESSAGE);
  if (error instanceof ContractFailure) return explainFailure(error, code, message);
  if (!(error instanceof Refusal)) return { code, message };
  const { failure, diagnostics, hint, lacksOnlyFee } = error.details;
  if (failure) return explainFailure(failure, code, message);
  const first = diagnostics?.find(({ severity }) => severity === "error");
  return { code, message, hint: hint ?? first?.hint, location: first?.location, diagnostics, lacksOnlyFee };
}
