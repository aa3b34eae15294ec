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
      const { contract, clear } = known(options, ["contract", "clear"]);
      const { enabled, sources, lcov, table } = await invoke("coverage", {
        contract: toOptionalAddress(contract),
        clear,
      });
      if (enabled || sources.length > 0) return { sources: plain(sources), lcov, table };
      throw new DevnodeError("coverage_off", "Coverage is off: give { coverage: true }, or call setCoverage(true)");
    },
    async nameSource(file, source) {
      await invoke("name_source", { file: toFileName(file), source: source ?? readTextFile(toPath(file)) });
    },
  };
}
