import type { ParametersOf } from "../control/types.js";
import type { MockControls } from "./api/mocks.js";
import { known, toContractValue } from "./inputs.js";
import { plain } from "./outputs.js";
import type { Session } from "./session.js";

export function mockControls({ invoke }: Session): MockControls {
  return {
    async mockHttp(mock) {
      const { body, ...rest } = known(mock, ["url", "method", "status", "body", "fault"]);
      const parameters = { ...rest, body: body === undefined ? body : toContractValue(body) };
      await invoke("http_mock", parameters as ParametersOf<"http_mock">);
    },
    httpMocks: async () => plain((await invoke("http_mocks", {})).mocks),
    clearHttpMocks: async (url) => void (await invoke("clear_http_mocks", { url })),
    setHttpNetwork: async (enabled) => void (await invoke("http_network", { enabled })),
  };
}
