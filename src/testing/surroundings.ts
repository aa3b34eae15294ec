import { DevnodeError } from "../protocol/errors.js";
import { readTextFile } from "../protocol/text-file.js";
import type { ParametersOf } from "../server/control/types.js";
import type { Surroundings } from "./api/surroundings.js";
import { known, toContractValue, toFileName, toOptionalAddress, toPath } from "./inputs.js";
import { plain } from "./outputs.js";
import type { Session } from "./session.js";

export function surroundings({ invoke }: Session): Surroundings {
  return {
    async mockHttp(mock) {
      const { body, ...rest } = known(mock, ["url", "method", "status", "body", "fault"]);
      const parameters = { ...rest, body: body === undefined ? body : toContractValue(body) };
      await invoke("http_mock", parameters as ParametersOf<"http_mock">);
    },
    httpMocks: async () => plain((await invoke("http_mocks", {})).mocks),
    clearHttpMocks: async (url) => void (await invoke("clear_http_mocks", { url })),
    setHttpNetwork: async (enabled) => void (await invoke("http_network", { enabled })),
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
    async wallet(options) {
      const { account, mode, rejectNext } = known(options, ["account", "mode", "rejectNext"]);
      const { wallet } = await invoke("wallet", { account: toOptionalAddress(account), mode, reject_next: rejectNext });
      return plain(wallet);
    },
    approveRequest: async (id) => plain((await invoke("wallet_approve", { id })).wallet),
    rejectRequest: async (id) => plain((await invoke("wallet_reject", { id })).wallet),
  };
}
