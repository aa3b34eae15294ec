import express, { type NextFunction, type Request, type Response } from "express";
import { DetailedError } from "../../control/compiler/route.js";
import { PREFIX, ROUTES } from "../../control/compiler/routes.js";
import type { Engine } from "../../engine/engine.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { sendJson } from "../http-io.js";
import type { Service } from "../service.js";
import { readRequest } from "./read-request.js";

export { compilerPaths } from "../../control/compiler/routes.js";

const METHODS = ["GET", "HEAD", "POST"];
const STATUSES: Readonly<Record<string, number>> = {
  not_found: 404,
  no_contract: 404,
  no_transaction: 404,
  method_not_allowed: 405,
  body_too_large: 413,
  unsupported_body: 415,
  fork_failed: 502,
  busy: 503,
};

/** Serves /compiler. It only reads the chain. */
export function createCompilerService(engine: Engine): Service {
  const app = express().disable("x-powered-by");
  for (const route of ROUTES) {
    const paths = route.paths.map((path) => PREFIX + path);
    app.all(paths, async (request, response) => {
      if (!METHODS.includes(request.method)) {
        response.setHeader("allow", METHODS.join(", "));
        throw new DevnodeError("method_not_allowed", `${paths[0]} takes GET or POST, not ${request.method}`);
      }
      const { pp_json, ...parameters } = await readRequest(request);
      response.locals.isPretty = pp_json !== undefined && pp_json !== false && pp_json !== "false";
      const reply = await engine.reading(() => route.answer(parameters, engine));
      sendJson(response, 200, reply, response.locals.isPretty);
    });
  }
  app.use(({ path }: Request) => {
    const names = ROUTES.map(({ paths }) => paths[0]);
    const advice = didYouMean(path.slice(PREFIX.length), names) || ` Under ${PREFIX} are ${names.join(", ")}.`;
    throw new DevnodeError("not_found", `There is no route ${JSON.stringify(path.slice(0, 200))}.${advice}`);
  });
  app.use((error: unknown, _request: Request, response: Response, _next: NextFunction) => {
    if (!(error instanceof DevnodeError)) engine.events.emit("error", error);
    const [status, code] =
      error instanceof DevnodeError ? [STATUSES[error.code] ?? 400, error.code] : [500, "internal_error"];
    const reply = { error: { code, message: messageOf(error) }, ...detailsOf(error) };
    sendJson(response, status, reply, response.locals.isPretty);
  });
  return { handle: app };
}

function detailsOf(error: unknown): object {
  if (error instanceof InvalidContract) return { diagnostics: error.diagnostics };
  return error instanceof DetailedError ? error.details : {};
}
