import type { RequestListener } from "node:http";
import express, { type ErrorRequestHandler } from "express";
import { DevnodeError } from "../../support/errors.js";
import { faucetRoutes } from "./faucet.js";
import { hostingRoutes } from "./hosting/routes.js";
import type { NodeApi } from "./node-api.js";
import { sendFailure } from "./respond.js";
import { restRoutes } from "./rest/routes.js";

/** The REST routes, hosted sites and the faucet. */
export function createRoutes(api: NodeApi): RequestListener {
  const onError: ErrorRequestHandler = (error: unknown, _request, response, _next) => {
    const cause =
      error instanceof URIError ? new DevnodeError("bad_request", "The path has a malformed % escape") : error;
    sendFailure(api.engine, response, cause);
  };
  return express()
    .disable("x-powered-by")
    .disable("etag")
    .use(restRoutes(api), hostingRoutes(api.engine), faucetRoutes(api.engine))
    .use(({ method, path }) => {
      throw new DevnodeError("unknown_route", `The node API has no route ${method} ${path}`);
    })
    .use(onError);
}
