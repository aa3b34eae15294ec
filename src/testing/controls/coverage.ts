import { DevnodeError } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";
import type { CoverageControls } from "../api/coverage.js";
import { known, toFileName, toOptionalAddress, toPath } from "../inputs/inputs.js";
import { plain } from "../outputs/outputs.js";
import type { Session } from "../transport/session.js";

export function coverageControls({ invoke }: Session): CoverageControls {
  return {
    async costs(options) {
      const { contract, clear } = known(options, ["contract", "clear"]);
      return plain((await invoke("costs", { contract: toOptionalAddress(contract), clear })).costs);
    },
    setCoverage: async (enabled) => void (await invoke("coverage", { enabled })),
    async coverage(options) {
      const { contract, clear, include = [] } = known(options, ["contract", "clear", "include"]);
      const paths = [include].flat().map(toPath);
      const { enabled, sources, lcov, table } = await invoke("coverage", {
        contract: toOptionalAddress(contract),
        clear,
        include: paths.length === 0 ? [] : await (await import("../set-up/set-up-files.js")).scriptsIn(paths),
      });
      if (enabled || sources.some(({ contracts }) => contracts.length > 0))
        return { sources: plain(sources), lcov, table };
      throw new DevnodeError("coverage_off", "Coverage is off: give { coverage: true }, or call setCoverage(true)");
    },
    async nameSource(file, source) {
      await invoke("name_source", { file: toFileName(file), source: source ?? readTextFile(toPath(file)) });
    },
  };
}
