import type { IncomingMessage, ServerResponse } from "node:http";
import { extname, join } from "node:path";
import { PACKAGE_ROOT } from "../support/package-root.js";
import { sendError } from "./http-io.js";
import type { Service } from "./service.js";

const VIEW = /^\/(?:$|(?:explorer|ui)(?:\/|$))/;
/** No segment starts with a dot and nothing is decoded, so a path cannot leave the folder. */
const FILE = /^(?:\/assets(?:\/[\w-][\w.-]*)+|\/(?:index\.html|favicon\.(?:ico|svg|png)))$/;

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".map": "application/json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".ico": "image/x-icon",
  ".woff2": "font/woff2",
};

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  // CodeMirror writes its theme into a style element.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data:",
  "font-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

export function isDashboardPath(path: string): boolean {
  return VIEW.test(path) || FILE.test(path);
}

async function sendFile(folder: string, { url = "/" }: IncomingMessage, response: ServerResponse): Promise<void> {
  const [path = "/"] = url.split("?");
  const file = FILE.test(path) ? path : "/index.html";
  const body = await (await import("node:fs/promises")).readFile(join(folder, file)).catch(() => undefined);
  if (!body) {
    const message = file === path ? `There is no file ${path}` : "The dashboard is not built. Run `npm run build`.";
    return sendError(response, 404, { code: "file_not_found", message });
  }
  response.writeHead(200, {
    "content-type": TYPES[extname(file)] ?? "application/octet-stream",
    "content-length": body.length,
    "cache-control": "no-cache",
    "content-security-policy": POLICY,
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
  });
  response.end(body);
}

/** Serves the built dashboard: its files, and its one page for the URL of every view. */
export function createDashboard(folder = join(PACKAGE_ROOT, "dist", "web")): Service {
  return {
    handle(request, response) {
      if (request.method === "GET" || request.method === "HEAD") return void sendFile(folder, request, response);
      response.setHeader("allow", "GET, HEAD");
      sendError(response, 405, { code: "method_not_allowed", message: "The dashboard's pages take only GET" });
    },
  };
}
