import type { IncomingMessage } from "node:http";
import type { Engine } from "../../engine/engine.js";
import { crashOn, warn, warnOrCrash } from "../warn.js";

// Request headers that the real node does not take.

const ALLOWED_TO_PAGES =
  "Authorization,Content-Type,Accept,Origin,User-Agent,DNT,Cache-Control,X-Mx-ReqToken,Keep-Alive,X-Requested-With,If-Modified-Since,X-CSRF-Token";
const allowed = new Set(ALLOWED_TO_PAGES.toLowerCase().split(","));

/** What a preflight that asks for these headers is allowed: the real node's list, and more unless `--strict`. */
export function allowHeaders(engine: Engine, asked: string): string {
  const names = asked.split(",").map((name) => name.trim().toLowerCase());
  const others = names.filter((name) => name !== "" && !allowed.has(name));
  if (others.length === 0) return ALLOWED_TO_PAGES;
  warn(engine, {
    code: "header-not-allowed",
    message: `A browser would not send this page's request to the real node, which does not allow the header ${others.join(", ")}`,
    hint: `Send only ${ALLOWED_TO_PAGES.replaceAll(",", ", ")}.`,
  });
  return engine.options.strict ? ALLOWED_TO_PAGES : [ALLOWED_TO_PAGES, ...others].join(",");
}

const ACCEPTING = {
  "application/json": /^(\*\/\*|application\/(\*|json|(?!(ld|manifest|json-patch|vnd\.api)\+).+\+json))$/,
  "text/html": /^(\*\/\*|text\/(\*|html))$/,
};

/** The real node wants every client of a route to accept one type, whatever it then sends. */
export function checkAccept(engine: Engine, { headers }: IncomingMessage, type: keyof typeof ACCEPTING): void {
  const { accept } = headers;
  if (accept === undefined) return;
  if (accept.split(",").some((range) => ACCEPTING[type].test(range.replace(/;.*/, "").trim().toLowerCase()))) return;
  warnOrCrash(engine, crashOn(`a request here that accepts only "${accept}"`, `Add ${type} or */* to its Accept.`));
}
