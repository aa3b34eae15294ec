import { createServer, IncomingMessage, type Server } from "node:http";
import type { AddressInfo, Socket } from "node:net";
import { codeOf, DevnodeError, messageOf } from "../support/errors.js";
import type { Service } from "./service.js";

export interface Listener {
  readonly port: number;
  /** Ends its connections too. */
  close(): Promise<void>;
}

/** `localhost` resolves to either family, so a host that covers one loopback address gets the other as well. */
const WITH_TWIN = new Map([
  ["127.0.0.1", ["127.0.0.1", "::1"]],
  ["localhost", ["127.0.0.1", "::1"]],
  ["0.0.0.0", ["0.0.0.0", "::1"]],
  ["::1", ["::1", "127.0.0.1"]],
]);
const FREE_PORT_TRIES = 10;
/** Longer than clients keep an idle connection, so that none is closed under a request. */
const KEEP_ALIVE_MS = 65_000;
const BACKLOG = 2048;

/** Some clients offer HTTP/2 with every request, and Node.js would take each offer for a socket's handshake. */
const wantsSocket = ({ headers }: IncomingMessage) => headers.upgrade?.toLowerCase() === "websocket";

/** Node.js has no option for that before 24.9, but those lines ask this property. */
class Request extends IncomingMessage {
  declare private asksToUpgrade: boolean;

  get upgrade(): boolean {
    return this.asksToUpgrade && wantsSocket(this);
  }

  set upgrade(asks: boolean) {
    this.asksToUpgrade = asks;
  }
}

const SERVER_OPTIONS = {
  keepAliveTimeout: KEEP_ALIVE_MS,
  shouldUpgradeCallback: wantsSocket,
  IncomingMessage: Number.parseInt(process.versions.node, 10) > 24 ? IncomingMessage : Request,
};

function explain(error: unknown, host: string, port: number): DevnodeError {
  if (codeOf(error) === "EADDRINUSE")
    return new DevnodeError("port_in_use", `Port ${port} is in use`, { cause: error });
  const reason = codeOf(error) === "EACCES" ? "this user may not open that port" : messageOf(error);
  return new DevnodeError("cannot_listen", `Cannot listen on ${host}, port ${port}: ${reason}`, { cause: error });
}

type Handlers = Required<Pick<Service, "handle" | "upgrade">> & {
  onError(error: unknown): void;
  /** Until then, connections are ended as they come. */
  isReady(): boolean;
};

async function bind(handlers: Handlers, hosts: readonly string[], wanted: number): Promise<Listener> {
  const servers: Server[] = [];
  const sockets = new Set<Socket>();
  const close = async () => {
    const closed = servers.map((server) => new Promise((resolve) => server.close(resolve)));
    for (const socket of sockets) socket.destroy();
    await Promise.all(closed);
  };
  let port = wanted;
  for (const host of hosts) {
    const server = createServer(SERVER_OPTIONS, handlers.handle);
    server.on("upgrade", handlers.upgrade);
    server.on("connection", (socket) => {
      if (handlers.isReady()) sockets.add(socket.once("close", () => sockets.delete(socket)));
      else socket.destroy();
    });
    try {
      await new Promise<void>((resolve, reject) =>
        server.once("error", reject).listen({ host, port, backlog: BACKLOG }, resolve),
      );
    } catch (error) {
      // A machine may lack the twin's family altogether.
      if (servers.length > 0 && codeOf(error) !== "EADDRINUSE") continue;
      await close();
      throw error;
    }
    servers.push(server.on("error", handlers.onError));
    port = (server.address() as AddressInfo).port;
  }
  return { port, close };
}

/** Throws the `DevnodeError` `port_in_use` or `cannot_listen`, with nothing left listening. Port 0 picks a free one. */
export async function listen(handlers: Handlers, host: string, port: number): Promise<Listener> {
  for (let tries = 1; ; tries++) {
    try {
      return await bind(handlers, WITH_TWIN.get(host) ?? [host], port);
    } catch (error) {
      if (port !== 0 || codeOf(error) !== "EADDRINUSE" || tries === FREE_PORT_TRIES) throw explain(error, host, port);
    }
  }
}
