import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { messageOf } from "../support/errors.js";
import type { Area, Guard } from "./guard.js";
import { type Exchange, refuseUpgrade, sendError } from "./http-io.js";
import type { Service } from "./service.js";

/** A service that is imported when its first request comes, so that starting pays for none. */
export class LazyService {
  private service: Service | undefined;
  private loading: Promise<Service> | undefined;
  private isClosed = false;

  constructor(
    readonly area: Area,
    private readonly load: () => Promise<Service>,
  ) {}

  /** Synchronous once the service is loaded. */
  use(work: (service: Service) => void, fail: (error: unknown) => void): void {
    // The port is about to end the connection.
    if (this.isClosed) return;
    if (this.service) {
      try {
        work(this.service);
      } catch (error) {
        fail(error);
      }
      return;
    }
    this.loading ??= this.load();
    this.loading
      .then((service) => {
        this.service = service;
        work(service);
      })
      .catch(fail);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const service = await this.loading?.catch(() => undefined);
    service?.close?.();
  }
}

function pathOf({ url = "/" }: IncomingMessage): string {
  const query = url.indexOf("?");
  return query < 0 ? url : url.slice(0, query);
}

/** Lets a page read the reply, and answers its preflight in the service's place. */
function serve(service: Service, request: IncomingMessage, response: ServerResponse): void {
  const { method, headers } = request;
  if (headers.origin !== undefined)
    response.setHeader("access-control-allow-origin", headers.origin).setHeader("vary", "origin");
  if (method !== "OPTIONS" || headers.origin === undefined || headers["access-control-request-method"] === undefined) {
    service.handle(request, response);
    return;
  }
  const asked = headers["access-control-request-headers"] ?? "content-type";
  response.writeHead(204, {
    "access-control-allow-methods": "GET, POST, OPTIONS",
    "access-control-allow-headers": service.allowHeaders?.(asked) ?? asked,
    "access-control-allow-private-network": "true",
    "access-control-max-age": "600",
  });
  response.end();
}

/** A port's handlers: each request passes the guard, then goes to the service that its path names. */
export function dispatcher(
  guard: Guard,
  choose: (path: string, request: IncomingMessage) => LazyService,
  onError: (error: unknown) => void,
) {
  const unexpected = (error: unknown) => {
    onError(error);
    return { code: "internal_error", message: `devnode failed unexpectedly: ${messageOf(error)}` };
  };
  return {
    onError,

    handle(request: Exchange, response: ServerResponse): void {
      request.res = response;
      const target = choose(pathOf(request), request);
      const refusal = guard.refusal(request.headers, target.area);
      if (refusal) sendError(response, 403, refusal);
      else {
        target.use(
          (service) => serve(service, request, response),
          (error) => sendError(response, 500, unexpected(error)),
        );
      }
    },

    upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
      // The HTTP server no longer watches this socket, and an unheard error would end the process.
      socket.on("error", () => socket.destroy());
      const path = pathOf(request);
      const target = choose(path, request);
      const refusal = guard.refusal(request.headers, target.area);
      const connect = (service: Service) => {
        if (service.upgrade) service.upgrade(request, socket, head);
        else refuseUpgrade(socket, 404, { code: "unknown_route", message: `There is no socket at ${path}` });
      };
      if (refusal) refuseUpgrade(socket, 403, refusal);
      else target.use(connect, (error) => refuseUpgrade(socket, 500, unexpected(error)));
    },
  };
}
