import type { Action } from "../../control/action.js";
import { ACTION_GROUPS } from "../../control/actions/index.js";
import { compilerPaths } from "../../control/compiler/routes.js";
import { fields } from "../../control/inputs/parameters.js";
import type { JsonSchema } from "../../support/fields/shape.js";
import { packageVersion } from "../../support/package-root.js";
import { TOPICS } from "./socket/topics.js";

const json = (name: string) => ({ "application/json": { schema: { $ref: `#/components/schemas/${name}` } } });
const REFUSED = { description: "The request was refused, and changed nothing.", content: json("Error") };

const PRETTY = {
  name: "pp_json",
  in: "query",
  description: "Lays the reply out over lines.",
  allowEmptyValue: true,
  schema: { type: ["boolean", "string"] },
};

const SCHEMAS = {
  Reply: {
    type: "object",
    required: ["result", "chain"],
    properties: {
      result: { const: "ok" },
      chain: {
        type: "object",
        required: ["height", "top_hash", "time"],
        properties: { height: { type: "integer" }, top_hash: { type: "string" }, time: { type: "integer" } },
      },
    },
  },
  Error: {
    type: "object",
    required: ["error"],
    properties: {
      error: {
        type: "object",
        required: ["code", "message"],
        properties: {
          code: { type: "string" },
          message: { type: "string" },
          explanation: { type: "object", description: "The failing line, the call stack and the values compared." },
          text: { type: "string", description: "The explanation, for a terminal." },
          address: { type: "string", description: "Of the transaction that was refused." },
          trace: { type: "array", items: { type: "object" } },
          logs: { type: "array", items: { type: "object" } },
        },
      },
    },
  },
};

function parameterObject(
  name: string,
  { description, ...schema }: JsonSchema,
  required: boolean,
  place: "query" | "path",
) {
  const value = schema.contentMediaType ? { content: { "application/json": { schema } } } : { schema };
  return { name, in: place, required, description, ...value };
}

/** `inPath` is the parameter that this form of the route has in its path, if any. */
function pathItem(name: string, tag: string, action: Action, inPath?: string) {
  const all = Object.entries(action.parameters);
  const others = all.filter(([key]) => key !== inPath);
  const { schema } = fields(Object.fromEntries(others));
  const whole = action.asBody && action.parameters[action.asBody]?.schema;
  const body = whole ? { properties: schema.properties, anyOf: [schema, whole] } : schema;
  const text = action.textFields && { "text/plain": { schema: { type: "string" } } };
  const operation = (method: string) => ({
    operationId: [method, name, inPath && `by_${inPath}`].filter(Boolean).join("_"),
    tags: [tag],
    summary: action.summary,
    responses: {
      200: { description: action.replies ?? "Done.", content: { ...json("Reply"), ...text } },
      "4XX": REFUSED,
    },
  });
  const inPathObjects = all.flatMap(([key, each]) =>
    key === inPath ? [parameterObject(key, each.schema, true, "path")] : [],
  );
  return {
    parameters: [...inPathObjects, PRETTY],
    get: {
      ...operation("get"),
      parameters: others.map(([key, each]) => parameterObject(key, each.schema, !each.absent, "query")),
    },
    post: {
      ...operation("post"),
      requestBody: {
        required: others.some(([, each]) => !each.absent),
        content: { "application/json": { schema: body }, "application/x-www-form-urlencoded": { schema } },
      },
    },
  };
}

const plainGet = (operationId: string, tag: string, summary: string, responses: object) => ({
  get: { operationId, tags: [tag], summary, responses },
});

/** The OpenAPI description, made from the definitions that validate requests. */
export function describeApi() {
  const paths: Record<string, object> = {};
  for (const [tag, group] of Object.entries(ACTION_GROUPS)) {
    for (const [name, action] of Object.entries<Action>(group)) {
      paths[`/${name}`] = pathItem(name, tag, action);
      if (action.inPath) paths[`/${name}/{${action.inPath}}`] = pathItem(name, tag, action, action.inPath);
    }
  }
  return {
    openapi: "3.1.0",
    info: {
      title: "devnode control API",
      version: packageVersion(),
      description: "Amounts are integers of 10^-8 and may pass 2^53. Times are Unix seconds.",
    },
    paths: {
      ...paths,
      "/dump": plainGet("get_dump", "History", "The workspace as one portable file, which `devnode load` reads.", {
        200: { description: "The file.", content: { "application/vnd.sqlite3": {} } },
      }),
      "/websocket": plainGet("get_websocket", "Status", "Every action as a tagged request, and events.", {
        101: { description: `Takes \`{target, action, tag, payload}\`. The topics are ${TOPICS.join(", ")}.` },
        400: { description: "Too many clients are connected or waiting.", content: json("Error") },
      }),
      "/openapi.json": plainGet("get_openapi", "Status", "This description.", { 200: { description: "OpenAPI 3.1." } }),
      ...compilerPaths(),
    },
    components: { schemas: SCHEMAS },
  };
}
