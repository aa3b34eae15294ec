import type { ControlContext } from "../../control/action.js";
import type { Service } from "../service.js";
import { createRoutes } from "./routes.js";
import { ControlSocket } from "./socket/control-socket.js";

/** The control API over HTTP and at `/websocket`. */
export function createControlService(context: ControlContext, { maxSockets }: { maxSockets?: number } = {}): Service {
  const sockets = new ControlSocket(context, maxSockets);
  return {
    handle: createRoutes(context),
    upgrade: (request, socket, head) => sockets.upgrade(request, socket, head),
    close: () => sockets.close(),
  };
}
