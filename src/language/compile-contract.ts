import type { Contract } from "../protocol/contract/contract.js";
import { checkScript } from "./check-script.js";
import { ScriptContract } from "./evaluate/script-contract.js";
import { LegacyContract } from "./legacy/compile-legacy.js";
import type { Origin } from "./syntax/origin.js";
import { Source } from "./syntax/source.js";
import { warningsOf } from "./warnings/index.js";

export interface CompileOptions {
  /** Refuses the forms that Archethic's documents describe and its node refuses. */
  readonly strict?: boolean;
  /** Counts how often each line, branch and function runs. */
  readonly coverage?: boolean;
  /** The template that the code was filled in from, whose lines its messages then give. */
  readonly origin?: Origin;
  /** Those of a template that is only measured, and never run. */
  readonly placeholders?: readonly string[];
}

/** Checks a contract as the real node does at deployment, and makes it ready to run. Throws `InvalidContract`. */
export function compileContract(code: string, options: CompileOptions = {}): Contract {
  const { strict, coverage = false, origin, placeholders } = options;
  const source = new Source(code, origin);
  const checked = checkScript(source, { strict, placeholders });
  const warnings = warningsOf(checked);
  return checked.version === 0
    ? new LegacyContract(checked.program, source, warnings, coverage)
    : new ScriptContract(checked.program, source, warnings, coverage);
}
