import { MAX_DATA_BYTES } from "../../chain/rules.js";
import type { ContractCosts } from "../../engine/contracts/costs.js";
import type { Engine } from "../../engine/engine.js";
import { pastCosts } from "../../engine/replay/past-costs.js";
import { printable, shortAddress } from "../../engine/trace/format-trace.js";
import { formatTable } from "../../support/table.js";
import { genesisFor } from "../accounts.js";
import { action } from "../action.js";
import { fileOf } from "../file-names.js";
import * as p from "../inputs/parameters.js";

const rounded = (number: number) => Number(number.toPrecision(3));

function rowsOf(engine: Engine, { contract, code, rows, stateSize }: ContractCosts) {
  const file = fileOf(engine, code, contract);
  return [...rows.values()]
    .map(({ kind, name, runs, failed, steps, estimatedMs, limitMs }) => ({
      contract,
      file,
      kind,
      name,
      runs,
      failed,
      steps,
      estimated_ms: rounded(estimatedMs),
      limit_ms: limitMs,
      share: rounded(estimatedMs / limitMs),
      state_size: stateSize,
    }))
    .sort((a, b) => b.share - a.share);
}

const percent = (share: number) => (share > 0 && share < 0.001 ? "<0.1%" : `${(100 * share).toFixed(1)}%`);

function formatCosts(costs: ReturnType<typeof rowsOf>[]): string {
  const tables = costs.flatMap((rows) => {
    const [first] = rows;
    if (!first) return [];
    const { file, contract, state_size: size } = first;
    const name = file ? `${file} at ${shortAddress(contract)}` : contract;
    const cells = rows.map((row) => [
      `  ${row.kind} ${row.name.replaceAll("\n", "\\n")}`,
      String(row.runs),
      String(row.steps),
      `${row.estimated_ms} ms`,
      `${percent(row.share)} of ${row.limit_ms / 1000} s`,
    ]);
    const table = formatTable([["", "Runs", "Most steps", "On the real node", "Share of its limit"], ...cells], 1);
    return printable(
      `${name}: a state of up to ${size} bytes, ${percent(size / MAX_DATA_BYTES)} of the limit\n${table}`,
    );
  });
  return tables.join("\n") || "No contract has run yet.\n";
}

export const costActions = {
  costs: action({
    summary: "What each action, condition and function would cost on the real node, by estimate. It outlasts a revert.",
    replies:
      "`costs`, each with `contract`, `file`, `kind`, `name`, `runs` and `failed`; of its costliest run `steps`, `estimated_ms` and their `share` of `limit_ms`; and the contract's largest `state_size`, in bytes. `table` is the same for a terminal. With `replay`, `skipped` counts the runs that did not repeat.",
    textFields: ["table"],
    parameters: {
      contract: p.account("Only the present code of this contract.").optional(),
      clear: p.flag("Forgets all figures, after reporting them.").optional(),
      replay: p.flag("Gives the costs of the runs in the traces instead, by making each again.").optional(),
      format: p.choice("Over HTTP, `table` sends that field alone.", ["json", "table"]).optional(),
    },
    run({ engine }, { contract, clear, replay }) {
      const genesis = contract === undefined ? undefined : genesisFor(engine, contract);
      const present = genesis && engine.chains.head(genesis)?.data.code;
      const past = replay ? pastCosts(engine, engine.coverage.sources) : undefined;
      const costs = (past?.costs ?? engine.costs.report())
        .filter((each) => !genesis || (each.contract === genesis && each.code.code === present))
        .map((each) => rowsOf(engine, each));
      if (clear) engine.costs.clear();
      return { costs: costs.flat(), table: formatCosts(costs), skipped: past?.skipped };
    },
  }),
};
