import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import { parseJson } from "../../protocol/parse-json.js";
import { type Value, ValueMap } from "../../protocol/value.js";
import { DevnodeError } from "../../support/errors.js";
import { queryOf, readBody } from "../http-io.js";

export function jsonIn(body: Buffer): Value {
  if (!isUtf8(body)) throw new DevnodeError("invalid_json", "Invalid JSON: the body is not valid UTF-8");
  return body.length === 0 ? ValueMap.EMPTY : parseJson(body.toString());
}

async function formIn(body: Buffer, type: string): Promise<ValueMap> {
  const form = await new Response(body, { headers: { "content-type": type } }).formData().catch((cause: unknown) => {
    throw new DevnodeError("bad_request", "The body is not the multipart form that its content type says", { cause });
  });
  const fields: [string, string][] = [];
  for (const [name, field] of form) fields.push([name, typeof field === "string" ? field : await field.text()]);
  return ValueMap.from(fields);
}

async function bodyOf(request: IncomingMessage, limit?: number): Promise<Value> {
  const body = await readBody(request, limit);
  const type = request.headers["content-type"] ?? "";
  if (/^application\/([\w.-]+\+)?json/i.test(type)) return jsonIn(body);
  if (/^multipart\/form-data/i.test(type)) return formIn(body, type);
  if (/^application\/x-www-form-urlencoded/i.test(type)) return ValueMap.from(new URLSearchParams(body.toString()));
  // A body of any other type, such as application/graphql, is a GraphQL document.
  return body.length === 0 ? ValueMap.EMPTY : ValueMap.of({ query: body.toString() });
}

/** The body's fields over those of the query string. A JSON body that is no object is returned as it is. */
export async function readParameters(request: IncomingMessage, limit?: number): Promise<Value> {
  const body = await bodyOf(request, limit);
  if (!(body instanceof ValueMap) || !request.url?.includes("?")) return body;
  return ValueMap.from([...queryOf(request), ...body.entries()]);
}
