import type { IncomingMessage, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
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
    "x-content-type-options": "nosniff",
    vary: "origin, accept-encoding",
  };
  if (request.headers["if-none-match"] === etag) return void response.writeHead(304, headers).end();
  const wantsGzip = String(request.headers["accept-encoding"]).includes("gzip");
  const body = await encode(resource.read(), wantsGzip);
  if (wantsGzip) response.setHeader("content-encoding", "gzip");
  response.writeHead(200, { ...headers, "content-length": body.length }).end(body);
}
