import { type Request, type Response, Router } from "express";
import type { Engine } from "../../../engine/engine.js";
import { crashOn, warn } from "../../warn.js";
import { escapeHtml, page } from "../page.js";
import { sendText } from "../respond.js";
import { mediaTypeOf } from "./media-types.js";
import { sendUntrusted } from "./send-untrusted.js";
import { INDEX, MissingPart, Site, SiteError } from "./site.js";

function listing(site: Site, folder: string, requestPath: string): string {
  const depth = folder === "" ? 0 : folder.split("/").length;
  const folders = new Map<string, string>();
  const files = new Map<string, string>();
  for (const { path, details } of site.filesUnder(folder)) {
    const [name = "", ...deeper] = path.split("/").slice(depth);
    if (deeper.length > 0) folders.set(`${name}/`, "");
    else files.set(name, String(details.get("size") ?? ""));
  }
  const base = requestPath.replace(/\/?$/, "/");
  const rows = [...(depth > 0 ? [["../", ""]] : []), ...folders, ...files].map(([name = "", size = ""]) => {
    const href = base + name.split("/").map(encodeURIComponent).join("/");
    return `<tr><td><a href="${escapeHtml(href)}">${escapeHtml(name)}</a><td>${escapeHtml(size)}`;
  });
  return page(`Index of /${folder}`, `<table>\n<tr><th>Name<th>Bytes\n${rows.join("\n")}\n</table>`);
}

function serveSite(engine: Engine, request: Request, response: Response): Promise<void> | void {
  const { address, path: segments = [] } = request.params as { address: string; path?: string[] };
  const path = segments.filter(Boolean).join("/").toLowerCase();
  // Relative links need the slash.
  if (path === "" && !request.path.endsWith("/")) return response.redirect(302, `${request.path}/`);
  const site = new Site(engine.chains, address);
  const file = site.fileAt(path);
  if (file && file.path !== INDEX && path === "") {
    const message = `The real node lists this site's files in place of its "${file.path}"`;
    warn(
      engine,
      { code: "site-index-case", message, hint: `Name it "${INDEX}".` },
      engine.chains.genesisOf(site.address),
    );
  }
  return sendUntrusted(request, response, {
    type: file ? mediaTypeOf(file.path) : "text/html",
    etag: site.address.toLowerCase() + path,
    read: () => (file ? site.read(file) : { bytes: Buffer.from(listing(site, path, request.path)), gzipped: false }),
  });
}

export function hostingRoutes(engine: Engine): Router {
  return Router().get(["/aeweb/:address{/*path}", "/api/web_hosting/:address{/*path}"], async (request, response) => {
    try {
      await engine.reading(() => serveSite(engine, request, response));
    } catch (error) {
      if (!(error instanceof SiteError)) throw error;
      if (error instanceof MissingPart)
        warn(engine, crashOn(`a missing file: ${error.reason}`, "Publish the files first, then the list of them."));
      sendText(response, error.status, error.message);
    }
  });
}
