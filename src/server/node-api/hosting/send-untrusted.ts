import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { Turns } from "../../../support/turns.js";
import { sendBody } from "../../http-io.js";
import { MAX_FILE_BYTES, SiteError } from "./site.js";

/**
 * Anyone can put a page on the chain, and it is served beside the control API. Without `allow-same-origin` the page has
 * an opaque origin, which the guard lets reach the node API alone.
 */
const SANDBOX = "sandbox allow-scripts allow-forms allow-popups allow-modals allow-downloads allow-pointer-lock";

export interface Content {
  readonly bytes: Buffer;
  readonly gzipped: boolean;
}

interface Resource {
  /** A media type. */
  readonly type: string;
  readonly etag: string;
  read(): Content;
}

/** A file may be large, so one is read and packed at a time. */
const reading = new Turns();

async function encode({ bytes, gzipped }: Content, wantsGzip: boolean): Promise<Buffer> {
  if (gzipped === wantsGzip) return bytes;
  if (wantsGzip) return promisify(gzip)(bytes);
  return promisify(gunzip)(bytes, { maxOutputLength: MAX_FILE_BYTES }).catch(() => {
    throw new SiteError(400, `Invalid file encoding: it is not gzip, or unpacks to over ${MAX_FILE_BYTES} bytes`);
  });
}

/** Sends what came from a transaction. */
export async function sendUntrusted(request: IncomingMessage, response: ServerResponse, resource: Resource) {
  const etag = resource.etag.replace(/[^!-~]/gu, encodeURIComponent);
  const headers = {
    "content-type": `${resource.type}; charset=utf-8`,
    "cache-control": "public",
    etag,
    "content-security-policy": SANDBOX,
    vary: "origin, accept-encoding",
  };
  if (request.headers["if-none-match"] === etag) return void response.writeHead(304, headers).end();
  const wantsGzip = String(request.headers["accept-encoding"]).includes("gzip");
  const body = await reading.take(() =>
    request.socket.destroyed ? Buffer.alloc(0) : encode(resource.read(), wantsGzip),
  );
  if (wantsGzip) response.setHeader("content-encoding", "gzip");
  sendBody(response, 200, headers, body);
}
