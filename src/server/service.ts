import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";

/** One of the things that a port serves. The server has checked the request's origin and chosen it by path. */
export interface Service {
  handle(request: IncomingMessage, response: ServerResponse): void;
  /** What a page's preflight is allowed, if not just the headers that it asks for. */
  allowHeaders?(asked: string): string;
  upgrade?(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** Ends its sockets, timers and listeners. */
  close?(): void;
}
