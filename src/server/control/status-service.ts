import { statusView } from "../../control/views/status-view.js";
import type { Engine } from "../../engine/engine.js";
import { sendJson } from "../http-io.js";
import type { Service } from "../service.js";

/** Scripts wait for a node with a bare `GET /status`, so that one is answered without loading express. */
export function createStatusService(engine: Engine): Service {
  return {
    handle(_request, response) {
      sendJson(response.setHeader("cache-control", "no-store"), 200, { result: "ok", ...statusView(engine) });
    },
  };
}
