import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";
import { type WebSocket, WebSocketServer } from "ws";
import { queryOf, refuseUpgrade } from "../../http-io.js";
import { BoundedSocket } from "../../memory/bounded-socket.js";
import type { NodeApi } from "../node-api.js";
import { Connection } from "./connection.js";
import { type Framing, framingFor } from "./frames.js";
import { Outbox } from "./outbox.js";
import { Subscriptions } from "./subscriptions.js";

export const MAX_FRAME_BYTES = 1024 * 1024;
const MAX_UNREAD_BYTES = 64 * 1024 * 1024;

const SOCKET_PATH = /^\/socket\/websocket\/?(\?|$)/;
const LOOPBACK = /^(::1|(::ffff:)?127\..*)$/;

/** GraphQL over the Phoenix socket. */
export class PhoenixServer {
  private readonly server = new WebSocketServer({ noServer: true, maxPayload: MAX_FRAME_BYTES });
  private readonly subscriptions: Subscriptions;

  constructor(private readonly api: NodeApi) {
    this.subscriptions = new Subscriptions(api);
    api.closed.addEventListener("abort", () => {
      for (const socket of this.server.clients) {
        socket.close(1001, "devnode is stopping");
        socket.terminate();
      }
    });
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const framing = framingFor(queryOf(request).get("vsn") ?? "1.0.0");
    if (this.api.closed.aborted) socket.destroy();
    else if (!SOCKET_PATH.test(request.url ?? ""))
      refuseUpgrade(socket, 404, { code: "unknown_route", message: "The node's socket is at /socket/websocket" });
    else if (!framing) refuseUpgrade(socket, 403, { code: "unknown_version", message: "vsn must be 1.0.0 or 2.0.0" });
    else this.server.handleUpgrade(request, socket, head, (opened) => this.attend(opened, request, framing));
  }

  private attend(socket: WebSocket, request: IncomingMessage, framing: Framing): void {
    const isIndirect = request.headers.origin !== undefined || !LOOPBACK.test(request.socket.remoteAddress ?? "");
    const outbox = new Outbox(new BoundedSocket(socket, request.socket, MAX_UNREAD_BYTES), isIndirect);
    const connection = new Connection(this.api, this.subscriptions, { request, framing, outbox });
    socket.on("close", () => connection.leave());
    // `ws` has already told the client what was wrong with its frame, and closes the socket.
    socket.on("error", () => connection.leave());
    socket.on("message", (data: Buffer) => {
      // Frames that came in one packet are still delivered after the socket was dropped.
      if (!outbox.isOpen) return;
      try {
        const frame = framing.read(data.toString());
        if (frame) connection.receive(frame, data.length);
        else socket.close(1007, "Expected a Phoenix message in the framing that vsn names");
      } catch (error) {
        this.api.engine.events.emit("error", error);
        socket.close(1011, "devnode failed unexpectedly");
      }
    });
  }
}
