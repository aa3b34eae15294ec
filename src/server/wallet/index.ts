import { type WebSocket, WebSocketServer } from "ws";
import type { DevWallet } from "../../control/wallet/dev-wallet.js";
import { MAX_BODY_BYTES, sendJson } from "../http-io.js";
import { BoundedSocket } from "../memory/bounded-socket.js";
import type { Service } from "../service.js";
import { Connection, MAX_UNREAD_BYTES, type Shared } from "./connection.js";
import { Keychain } from "./keychain.js";
import { Workload } from "./workload.js";

export const MAX_CONNECTIONS = 100;

const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;

/** dApps tell a local node by comparing its endpoint, as text, with `http://localhost:4000`. */
const asLocalhost = (url: string) => url.replace(/^http:\/\/(127\.0\.0\.1|\[::1\]):/, "http://localhost:");

/** The wallet's JSON-RPC over WebSocket. `nodeUrl` gives the endpoint that dApps are sent to. */
export function createWalletService(wallet: DevWallet, { nodeUrl }: { nodeUrl(): string }): Service {
  const keychain = new Keychain(wallet.engine, wallet.accounts);
  const shared: Shared = { wallet, keychain, workload: new Workload(), nodeUrl: () => asLocalhost(nodeUrl()) };
  const server = new WebSocketServer({ noServer: true, clientTracking: false, maxPayload: MAX_BODY_BYTES });
  const connections = new Map<WebSocket, Connection>();

  /** Says why, and does not wait for a client that may never answer. */
  function dismiss(socket: WebSocket, code: number, reason: string): void {
    socket.on("error", () => {}).close(code, reason);
    socket.terminate();
  }

  return {
    handle(_request, response) {
      const message = `This is devnode's wallet, which speaks JSON-RPC over WebSocket. The node is at ${nodeUrl()}`;
      response.setHeader("upgrade", "websocket");
      sendJson(response, 426, { error: { code: "upgrade_required", message } });
    },

    upgrade(request, stream, head) {
      server.handleUpgrade(request, stream, head, (socket) => {
        if (connections.size >= MAX_CONNECTIONS) {
          return dismiss(socket, TRY_AGAIN_LATER, `The wallet has ${MAX_CONNECTIONS} connections already`);
        }
        connections.set(
          socket,
          new Connection(new BoundedSocket(socket, stream, MAX_UNREAD_BYTES), shared, request.headers.origin),
        );
        socket.on("close", () => connections.delete(socket));
      });
    },

    close() {
      server.close();
      for (const [socket, connection] of connections) {
        dismiss(socket, GOING_AWAY, "The wallet is closing");
        connection.end();
      }
    },
  };
}
