import type { ServerResponse } from "node:http";
import type { Engine } from "../../engine/engine.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { isPlainObject } from "../../support/fields/shapes.js";
import { sendBody, sendJson } from "../http-io.js";
import { RealNodeCrash } from "../warn.js";

const STATUS_BY_CODE: Readonly<Record<string, number>> = {
  invalid_json: 400,
  bad_request: 400,
  request_aborted: 400,
  unknown_route: 404,
  body_too_large: 413,
  unsupported_body: 415,
  real_node_crashes: 500,
  fork_failed: 502,
  busy: 503,
  pool_full: 503,
  closed: 503,
};

/** Like the real node's, these replies name no type. `nosniff` keeps a browser from taking one for a page. */
export function sendText(response: ServerResponse, status: number, text: string): void {
  sendBody(response, status, {}, text);
}

/** The real node writes an object's fields in the order of their names, also where a query has another. */
export function withSortedFields(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(withSortedFields);
  if (!isPlainObject(data)) return data;
  const sorted: Record<string, unknown> = Object.create(null);
  for (const name of Object.keys(data).sort()) sorted[name] = withSortedFields(data[name]);
  return sorted;
}

export function sendSorted(response: ServerResponse, status: number, data: unknown): void {
  sendJson(response, status, withSortedFields(data));
}

/** The HTTP status of an error. One that the client did not cause is also reported to the node's user. */
export function statusOf(engine: Engine, error: unknown): number {
  const status = error instanceof DevnodeError ? STATUS_BY_CODE[error.code] : undefined;
  if (status === undefined) engine.events.emit("error", error);
  return status ?? 500;
}

export function sendFailure(engine: Engine, response: ServerResponse, error: unknown): void {
  const status = statusOf(engine, error);
  if (response.headersSent) response.destroy().end();
  else if (error instanceof RealNodeCrash) sendText(response, status, error.message);
  else sendJson(response, status, { errors: [{ message: messageOf(error) }] });
}
