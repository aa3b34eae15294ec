import { type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { indentJson, printJson } from "../protocol/print-json.js";
import { DevnodeError } from "../support/errors.js";

/** Room for the largest transaction, 3 MiB, written in hexadecimal or with escapes. */
export const MAX_BODY_BYTES = 20 * 1024 * 1024;

/** Rejects with `body_too_large` as soon as the limit is known to be passed, and drops the rest as it comes. */
export function readBody(request: IncomingMessage, limit = MAX_BODY_BYTES): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = () => {
      request.off("data", keep).resume();
      chunks.length = 0;
      reject(new DevnodeError("body_too_large", `The request's body is over the limit of ${limit} bytes`));
    };
    const keep = (chunk: Buffer) => {
      size += chunk.length;
      if (size > limit) refuse();
      else chunks.push(chunk);
    };
    request.on("error", (cause) => reject(new DevnodeError("request_aborted", "The request was cut off", { cause })));
    if (Number(request.headers["content-length"]) > limit) return refuse();
    request.on("data", keep).on("end", () => resolve(Buffer.concat(chunks)));
  });
}

/** Writes bigints in full, and contracts' values exactly. */
export function sendJson(response: ServerResponse, status: number, data: unknown, pretty = false): void {
  const body = pretty ? `${indentJson(printJson(data))}\n` : printJson(data);
  response.writeHead(status, {
    "content-type": "application/json; charset=utf-8",
    "content-length": Buffer.byteLength(body),
    "x-content-type-options": "nosniff",
  });
  response.end(body);
}

type Fault = Pick<DevnodeError, "code" | "message">;

/** A reply that has begun can only be cut off. */
export function sendError(response: ServerResponse, status: number, { code, message }: Fault): void {
  if (response.headersSent) response.destroy();
  else sendJson(response, status, { error: { code, message } });
}

/** Answers a WebSocket handshake with an HTTP error, and hangs up. */
export function refuseUpgrade(socket: Duplex, status: number, { code, message }: Fault): void {
  const body = JSON.stringify({ error: { code, message } });
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    "connection: close",
    "content-type: application/json; charset=utf-8",
    `content-length: ${Buffer.byteLength(body)}`,
  ];
  socket.end(`${head.join("\r\n")}\r\n\r\n${body}`, () => socket.destroy());
}

export function queryOf({ url = "" }: IncomingMessage): URLSearchParams {
  const start = url.indexOf("?");
  return new URLSearchParams(start < 0 ? "" : url.slice(start + 1));
}
