import { z } from "zod";
import { NODE_VERSION } from "../../protocol/transaction.js";
import { packageVersion } from "../../support/package-root.js";
import { CALLDATA_ROUTES } from "./calldata-routes.js";
import { CODE_ROUTES } from "./code-routes.js";
import { RESULT_ROUTE } from "./result-route.js";
import { type Route, route } from "./route.js";
import { refusal } from "./schemas.js";

export const PREFIX = "/compiler";
const API_VERSION = "1.0.0";
const NO_PARAMETERS = z.strictObject({});

export const ROUTES: readonly Route[] = [
  ...CODE_ROUTES,
  ...CALLDATA_ROUTES,
  RESULT_ROUTE,
  route({
    paths: ["/version"],
    summary: "The version of devnode, and of the Archethic node whose language it checks",
    request: NO_PARAMETERS,
    reply: z.object({ version: z.string(), archethic: z.string() }),
    answer: () => ({ version: packageVersion(), archethic: NODE_VERSION }),
  }),
  route({
    paths: ["/api-version"],
    summary: "The version of the compiler service's API",
    request: NO_PARAMETERS,
    reply: z.object({ "api-version": z.string() }),
    answer: () => ({ "api-version": API_VERSION }),
  }),
  route({
    paths: ["/api"],
    summary: "The compiler service's API, in OpenAPI 3.1",
    request: NO_PARAMETERS,
    reply: z.looseObject({ openapi: z.string() }),
    answer: () => ({
      openapi: "3.1.0",
      info: { title: "devnode compiler service", version: API_VERSION },
      paths: compilerPaths(),
    }),
  }),
];

function contentOf(definition: z.ZodType, io: "input" | "output") {
  const { $schema: _, ...schema } = z.toJSONSchema(definition, { io, unrepresentable: "any" });
  return { "application/json": { schema } };
}

function pathItemOf({ summary, request, reply }: Route, path: string): object {
  const operation = {
    tags: ["compiler"],
    operationId: `compiler${path.replace(/[/-](\w)/g, (_, letter: string) => letter.toUpperCase())}`,
    summary,
    responses: {
      200: { description: "The answer", content: contentOf(reply, "output") },
      "4XX": { description: "A refusal", content: contentOf(refusal, "output") },
    },
  };
  if (request === NO_PARAMETERS) return { get: operation };
  return { post: { ...operation, requestBody: { required: true, content: contentOf(request, "input") } } };
}

/** The service's OpenAPI 3.1 path items, by their full paths. They refer to no components. */
export function compilerPaths(): Record<string, object> {
  return Object.fromEntries(
    ROUTES.flatMap((each) => each.paths.map((path) => [PREFIX + path, pathItemOf(each, path)])),
  );
}
