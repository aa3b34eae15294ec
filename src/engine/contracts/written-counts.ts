import { compileContract } from "../../language/compile-contract.js";
import { asContract } from "../../language/template/fragment.js";
import { findUses } from "../../language/template/placeholders.js";
import type { CoverageCounts } from "../../protocol/contract/contract.js";
import { InvalidContract } from "../../protocol/contract/failure.js";

/** The counts of a script or a template that has not run. If it does not compile, each line with code is one to run. */
export function blankCounts(source: string): CoverageCounts {
  try {
    const placeholders = findUses(source).map(({ name }) => name);
    return compileContract(asContract(source), { coverage: true, placeholders }).coverage?.() as CoverageCounts;
  } catch (error) {
    if (!(error instanceof InvalidContract)) throw error;
    const lines = source.split("\n").flatMap((text, at) => (/^\s*[^\s#]/.test(text) ? { line: at + 1, hits: 0 } : []));
    return { lines, branches: [], functions: [] };
  }
}

/** Names functions as their template does, since a deployment's names hold its own values: `actions datetime @END`. */
export function withNamesOf(template: string, counts: CoverageCounts): CoverageCounts {
  const written = [...blankCounts(template).functions];
  const functions = counts.functions.map((each) => {
    const position = written.findIndex(({ line }) => line === each.line);
    const [own] = position < 0 ? [] : written.splice(position, 1);
    return { ...each, name: own?.name ?? `line ${each.line}` };
  });
  return { ...counts, functions };
}
