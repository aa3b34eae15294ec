import { NODE_VERSION } from "../../protocol/transaction/transaction.js";
import type { Shape } from "../../support/fields/shape.js";
import { object, text } from "../../support/fields/shapes.js";
import { packageVersion } from "../../support/package-root.js";
import { CALLDATA_ROUTES } from "./calldata-routes.js";
import { CODE_ROUTES } from "./code-routes.js";
import { EDITOR_ROUTES } from "./editor-routes.js";
import { RESULT_ROUTE } from "./result-route.js";
import { type Route, route } from "./route.js";
import { refusal } from "./schemas.js";

export const PREFIX = "/compiler";
const API_VERSION = "1.0.0";

export const ROUTES: readonly Route[] = [
  ...CODE_ROUTES,
  ...CALLDATA_ROUTES,
  RESULT_ROUTE,
  ...EDITOR_ROUTES,
  route({
    paths: ["/version"],
    summary: "The version of devnode, and of the Archethic node whose language it checks",
    request: {},
    reply: object({ version: text, archethic: text }),
    answer: () => ({ version: packageVersion(), archethic: NODE_VERSION }),
  }),
  route({
    paths: ["/api-version"],
    summary: "The version of the compiler service's API",
    request: {},
    reply: object({ "api-version": text }),
    answer: () => ({ "api-version": API_VERSION }),
  }),
  route({
    paths: ["/api"],
    summary: "The compiler service's API, in OpenAPI 3.1",
    request: {},
    reply: object({ openapi: text }),
    answer: () => ({
      openapi: "3.1.0",
      info: { title: "devnode compiler service", version: API_VERSION },
      paths: compilerPaths(),
    }),
  }),
];

const contentOf = ({ schema }: Shape<unknown>) => ({ "application/json": { schema } });

function pathItemOf({ summary, request, reply }: Route, path: string): object {
  const operation = {
    tags: ["compiler"],
    operationId: `compiler${path.replace(/[/-](\w)/g, (_, letter: string) => letter.toUpperCase())}`,
    summary,
    responses: {
      200: { description: "The answer", content: contentOf(reply) },
      "4XX": { description: "A refusal", content: contentOf(refusal) },
    },
  };
  if (Object.keys(request).length === 0) return { get: operation };
  return { post: { ...operation, requestBody: { required: true, content: contentOf(object(request, "refuse")) } } };
}

/** The service's OpenAPI 3.1 path items, by their full paths. They refer to no components. */
export function compilerPaths(): Record<string, object> {
  return Object.fromEntries(
    ROUTES.flatMap((each) => each.paths.map((path) => [PREFIX + path, pathItemOf(each, path)])),
  );
}
