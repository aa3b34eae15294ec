import { shortAddress } from "../engine/trace/format-trace.js";
import { formatDiagnostic } from "../protocol/contract/diagnostic.js";
import { formatTable } from "../support/table.js";
import type { Report } from "./report.js";

const CHANGES = {
  done: { deployed: "deployed", upgraded: "upgraded", none: "unchanged" },
  planned: { deployed: "to deploy", upgraded: "to upgrade", none: "unchanged" },
};

/** Its transactions, contracts and warnings, for a terminal. The worst warning comes last, where it is seen. */
export function formatReport({ transactions, contracts, warnings }: Report, tense: keyof typeof CHANGES): string[] {
  const steps = transactions.flatMap(({ summary, answers }, at) => [
    `${at + 1}. ${summary}`,
    ...answers.map((answer) => `     ${answer}`),
  ]);
  const rows = Object.entries(contracts).map(([name, { address, change }]) => [name, address, CHANGES[tense][change]]);
  const told = warnings
    .toSorted((a, b) => Number(a.code === "never-upgradable") - Number(b.code === "never-upgradable"))
    .map((warning) => formatDiagnostic(warning, warning.file ?? warning.name ?? shortAddress(warning.contract)));
  return [steps.join("\n"), formatTable(rows).trimEnd(), ...told].filter(Boolean);
}
