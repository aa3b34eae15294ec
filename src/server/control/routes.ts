import { createReadStream } from "node:fs";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import express, { type Express, type NextFunction, type Request, type Response } from "express";
import type { Action, ControlContext } from "../../control/action.js";
import { ACTIONS } from "../../control/actions/index.js";
import { perform } from "../../control/invoke.js";
import type { Engine } from "../../engine/engine.js";
import type { Value } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { lazy } from "../../support/lazy.js";
import { didYouMean } from "../../support/suggest.js";
import { queryOf, sendJson } from "../http-io.js";
import { errorReply } from "./error-reply.js";
import { readRequest } from "./read-request.js";

const OTHER_ROUTES = ["dump", "openapi.json", "websocket", "compiler", "api"];

const isOn = (given: Value | undefined) => given !== undefined && !/^(false|off|no|0|null)$/i.test(String(given));

function answer(context: ControlContext, name: string, action: Action) {
  return async (request: Request<Record<string, string>>, response: Response) => {
    const gone = new AbortController();
    response.once("close", () => response.writableEnded || gone.abort());
    const { pp_json, ...given } = await readRequest(request, action, Object.entries(request.params));
    response.locals.pretty = isOn(pp_json);
    const reply: Record<string, unknown> = await perform(context, name, given, gone.signal);
    const field = action.textFields?.find((each) => each === String(given.format).trim().toLowerCase());
    if (!field) return sendJson(response, 200, reply, response.locals.pretty);
    response.type("text/plain").set("x-content-type-options", "nosniff");
    response.send(String(reply[field]).replace(/(?<=[^\n])$/, "\n"));
  };
}

/** The file goes through a folder of the server's own choosing, so that no request names a path. */
async function sendDump(engine: Engine, request: Request, response: Response): Promise<void> {
  const [name] = queryOf(request).keys();
  if (name !== undefined) {
    const message = `Unknown parameter "${name.slice(0, 80)}". The reply is the file itself: save it with curl -o.`;
    throw new DevnodeError("unknown_parameter", message);
  }
  const folder = await mkdtemp(join(tmpdir(), "devnode-dump-"));
  try {
    const file = join(folder, "chain.devnode");
    await engine.dump(file);
    response.attachment("chain.devnode").type("application/vnd.sqlite3");
    response.set("content-length", String((await stat(file)).size));
    // A client that hangs up has lost nothing.
    await pipeline(createReadStream(file), response).catch(() => response.destroy());
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function unknownRoute({ path }: Request): never {
  const name = path.slice(1, 81);
  const suggestion = didYouMean(
    `/${name.split("/")[0]}`,
    [...ACTIONS.keys(), ...OTHER_ROUTES].map((each) => `/${each}`),
  );
  throw new DevnodeError("unknown_route", `There is no route /${name}.${suggestion} /openapi.json lists them all.`);
}

/** Express would answer a HEAD as a GET, and a GET can change the chain. */
function onlyGetOrPost({ method }: Request, response: Response, next: NextFunction): void {
  response.set("cache-control", "no-store");
  if (method !== "GET" && method !== "POST") {
    response.set("allow", "GET, POST");
    throw new DevnodeError("method_not_allowed", `Control routes take GET or POST, not ${method}`);
  }
  next();
}

export function createRoutes(context: ControlContext): Express {
  const { engine } = context;
  const description = lazy(async () => (await import("./openapi.js")).describeApi());
  const app = express().disable("x-powered-by").disable("etag").set("query parser", false);
  app.use(onlyGetOrPost);
  for (const [name, action] of ACTIONS) {
    app.all(action.inPath ? `/${name}{/:${action.inPath}}` : `/${name}`, answer(context, name, action));
  }
  app.all("/dump", (request, response) => sendDump(engine, request, response));
  app.all("/openapi.json", async (request, response) =>
    sendJson(response, 200, await description(), isOn(queryOf(request).get("pp_json") ?? undefined)),
  );
  app.all("/websocket", () => {
    throw new DevnodeError("not_a_socket", "/websocket takes a WebSocket connection, not a plain request");
  });
  app.use(unknownRoute);
  // Express knows an error handler by its four parameters.
  app.use((error: unknown, _request: Request, response: Response, _next: NextFunction) => {
    const cause = error instanceof URIError ? new DevnodeError("invalid_parameter", error.message) : error;
    const { status, reply } = errorReply(engine, cause);
    if (response.headersSent) response.destroy();
    else sendJson(response, status, reply, response.locals.pretty);
  });
  return app;
}
