import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { Engine } from "../../engine/engine.js";
import { stopwatch } from "../../engine/workspace/clock.js";
import { warn } from "../warn.js";

export const REQUESTS_PER_SECOND = 20;

const TOO_MANY = {
  code: "real-rate-limit",
  message: `Over ${REQUESTS_PER_SECOND} GraphQL or REST requests came at once. A public node answers ${REQUESTS_PER_SECOND} a second from one address, and the rest with HTTP 429`,
  hint: "Ask for several things in one query, with aliases, or send fewer at a time.",
};

/**
 * Returns what to call with each request that a public node would count. Only open connections count here, since a
 * client that waits for each answer is slowed by a real network.
 */
export function watchRate(engine: Engine): (request: IncomingMessage) => void {
  const connections = new Set<Socket>();
  let since = 0;
  return ({ socket }) => {
    const now = stopwatch();
    if (now - since > 1000) {
      since = now;
      connections.clear();
    }
    if (connections.add(socket).size <= REQUESTS_PER_SECOND) return;
    for (const each of connections) if (!each.writable) connections.delete(each);
    if (connections.size <= REQUESTS_PER_SECOND) return;
    connections.clear();
    warn(engine, TOO_MANY);
  };
}
