import { isContract } from "../../language/assist/is-contract.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";
import { formatCoverageTable, formatLcov, summarize } from "../views/coverage-report.js";

const script = {
  source: p.text("The script as it is deployed, or its template."),
  file: p.line("Its name. It is never opened."),
};

export const coverageActions = {
  coverage: action({
    summary: "Which lines and branches of scripts have run, whichever client drove them. Counts outlast a revert.",
    replies:
      "`enabled`; `sources`, each with `source`, `file`, `contracts`, `counts` and `summary`; `lcov`; and `table`, for a terminal.",
    textFields: ["lcov", "table"],
    parameters: {
      enabled: p.flag("Turns counting on or off.").optional(),
      clear: p.flag("Forgets the counts, after reporting them.").optional(),
      contract: p.address("Only the present source of this contract.").optional(),
      include: p.list("Scripts to report even if nothing ran them.", p.fields(script)).optional(),
      format: p.choice("Over HTTP, `lcov` and `table` send that field alone.", ["json", "lcov", "table"]).optional(),
    },
    run({ engine: { coverage, chains } }, { enabled, clear, contract, include = [] }) {
      coverage.enabled = enabled ?? coverage.enabled;
      const last = contract === undefined ? undefined : chains.last(contract);
      const scripts = include.filter(({ source }) => isContract(source));
      const sources = coverage.report(contract && (last?.data.code ?? ""), { genesis: last?.genesis, scripts });
      if (clear) coverage.clear();
      return {
        enabled: coverage.enabled,
        sources: sources.map((each) => ({ ...each, summary: summarize(each.counts) })),
        lcov: formatLcov(sources),
        table: formatCoverageTable(sources),
      };
    },
  }),

  name_source: action({
    summary:
      "Says which file a script or a template came from, for coverage and traces, when another client or a factory contract deploys it.",
    parameters: script,
    run({ engine }, { source, file }) {
      engine.coverage.nameSource(source, file);
      return {};
    },
  }),
};
