import type { IncomingMessage, ServerResponse } from "node:http";
import type { Engine } from "../../engine/engine.js";
import { lazy } from "../../support/lazy.js";
import type { Service } from "../service.js";
import { allowHeaders, checkAccept } from "./headers.js";
import type { NodeApi } from "./node-api.js";
import { Outcomes } from "./outcomes.js";
import { watchRate } from "./rate-limit.js";
import { Replies } from "./replies.js";
import { sendFailure, sendText } from "./respond.js";
import { handleRpc } from "./rpc.js";

/** Paths that express routes. Anything else under /api is GraphQL, as on the real node. */
const ROUTED =
  /^\/(?:faucet|aeweb|api\/(?:web_hosting|last_transaction|transaction|transaction_fee|origin_key))(?:\/|$)/;
const SITE = /^\/(?:aeweb|api\/web_hosting)\//;

/** All that a real node serves. JSON-RPC and `/up` need no heavy package; the rest loads on first use. */
export function createNodeApi(engine: Engine, { port }: { port(): number }): Service {
  const closing = new AbortController();
  const outcomes = new Outcomes(engine.events, closing.signal);
  const api: NodeApi = { engine, port, replies: new Replies(), outcomes, closed: closing.signal };
  const countRequest = watchRate(engine);
  const graphql = lazy(() => import("./graphql/http.js"));
  const routes = lazy(async () => (await import("./routes.js")).createRoutes(api));
  const sockets = lazy(async () => {
    const { PhoenixServer } = await import("./socket/phoenix-server.js");
    return new PhoenixServer(api);
  });

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path = ""] = (request.url ?? "").split("?", 1);
    if (path === "/api/rpc" || path === "/api/rpc/") return handleRpc(api, request, response);
    if (path === "/up" || path === "/up/") return sendText(response, 200, "up");
    if (path.startsWith("/socket")) return sendText(response, 426, "Open a WebSocket to /socket/websocket");
    if (SITE.test(path)) checkAccept(engine, request, "text/html");
    else if (path.startsWith("/api")) {
      countRequest(request);
      checkAccept(engine, request, "application/json");
    }
    if (ROUTED.test(path)) return (await routes())(request, response);
    return (await graphql()).handleGraphql(api, request, response);
  }

  return {
    handle(request, response) {
      route(request, response).catch((error: unknown) => sendFailure(engine, response, error));
    },

    allowHeaders: (asked) => allowHeaders(engine, asked),

    upgrade(request, socket, head) {
      sockets()
        .then((server) => server.upgrade(request, socket, head))
        .catch((error: unknown) => {
          socket.destroy();
          engine.events.emit("error", error);
        });
    },

    close() {
      closing.abort();
    },
  };
}
