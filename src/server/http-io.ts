import { type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { indentJson, jsonOnWire } from "../protocol/value/print-json.js";
import { DevnodeError } from "../support/errors.js";
import { admissions, busy } from "./memory/admission.js";
import { unparsed, unread } from "./memory/backlog.js";

/** Room for the largest transaction, 3 MiB, written in hexadecimal or with escapes. */
export const MAX_BODY_BYTES = 20 * 1024 * 1024;

const SHORT_BYTES = 16 * 1024;

/** A request as the server makes it. Express knows the response by the same name. */
export type Exchange = IncomingMessage & { res?: ServerResponse };

/** Rejects as soon as the limit is known to be passed, and drops the rest as it comes. */
function receive(request: IncomingMessage, limit: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const refuse = (error: DevnodeError) => {
      request.off("data", keep).resume();
      chunks.length = 0;
      unparsed.remove(holder);
      reject(error);
    };
    const holder = { drop: () => refuse(busy()) };
    const tooLarge = () => new DevnodeError("body_too_large", `The request's body is over the limit of ${limit} bytes`);
    const keep = (chunk: Buffer) => {
      size += chunk.length;
      if (size > limit) return refuse(tooLarge());
      chunks.push(chunk);
      // A client may send a byte at a time, and each chunk takes room on the heap.
      unparsed.add(holder, chunk.length + 1024);
    };
    request.on("error", (cause) => refuse(new DevnodeError("request_aborted", "The request was cut off", { cause })));
    if (Number(request.headers["content-length"]) > limit) return refuse(tooLarge());
    const encoding = request.headers["content-encoding"] ?? "";
    if (/gzip|deflate|br|zstd|compress/i.test(encoding))
      return refuse(new DevnodeError("unsupported_body", "The request's body is compressed. Send it as it is."));
    request.on("data", keep).on("end", () => {
      unparsed.remove(holder);
      resolve(Buffer.concat(chunks.splice(0)));
    });
  });
}

/** Resolves when there is room to parse it. Rejects with `body_too_large`, `unsupported_body` or `busy`. */
export async function readBody(request: Exchange, limit = MAX_BODY_BYTES): Promise<Buffer> {
  const body = await receive(request, limit);
  const { res: response } = request;
  if (body.length === 0 || !response) return body;
  await admissions[body.length > SHORT_BYTES ? "others" : "shortBodies"].enter(
    body.length,
    () => response.writableEnded,
  );
  return body;
}

/** Ends a reply. One whose client does not read it is cut off when too much is unread. */
export function sendBody(response: ServerResponse, status: number, headers: object, body: string | Buffer): void {
  const length = Buffer.byteLength(body);
  response.writeHead(status, { "content-length": length, "x-content-type-options": "nosniff", ...headers }).end(body);
  const { socket } = response.req;
  if (length <= SHORT_BYTES || socket.destroyed) return;
  const holder = { drop: () => socket.destroy() };
  response.once("close", () => unread.remove(holder));
  unread.add(holder, length);
}

const JSON_TYPE = { "content-type": "application/json; charset=utf-8" };
const MAX_PRETTY_BYTES = 16 * 1024 * 1024;

/** Writes bigints in full, and contracts' values exactly. */
export function sendJson(response: ServerResponse, status: number, data: unknown, pretty = false): void {
  const json = jsonOnWire(data);
  const body = pretty && json.length <= MAX_PRETTY_BYTES ? Buffer.from(`${indentJson(String(json))}\n`) : json;
  sendBody(response, status, JSON_TYPE, body);
}

type Fault = Pick<DevnodeError, "code" | "message">;

/** A reply that has begun can only be cut off. */
export function sendError(response: ServerResponse, status: number, { code, message }: Fault): void {
  if (response.headersSent) response.destroy().end();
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
