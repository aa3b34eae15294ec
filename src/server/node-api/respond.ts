import type { ServerResponse } from "node:http";
import type { Engine } from "../../engine/engine.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { sendJson } from "../http-io.js";

const STATUS_BY_CODE: Readonly<Record<string, number>> = {
  invalid_json: 400,
  bad_request: 400,
  request_aborted: 400,
  unknown_route: 404,
  body_too_large: 413,
  pool_full: 503,
  closed: 503,
};

/** Like the real node's, these replies name no type. `nosniff` keeps a browser from taking one for a page. */
export function sendText(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, {
    "content-length": Buffer.byteLength(text),
    "x-content-type-options": "nosniff",
  });
  response.end(text);
}

/** The HTTP status of an error. One that the client did not cause is also reported to the node's user. */
export function statusOf(engine: Engine, error: unknown): number {
  const status = error instanceof DevnodeError ? STATUS_BY_CODE[error.code] : undefined;
  if (status === undefined) engine.events.emit("error", error);
  return status ?? 500;
}

export function sendFailure(engine: Engine, response: ServerResponse, error: unknown): void {
  const status = statusOf(engine, error);
  if (response.headersSent) response.destroy();
  else sendJson(response, status, { errors: [{ message: messageOf(error) }] });
}
