import type { IncomingMessage } from "node:http";
import { invalidRequest } from "../../control/compiler/route.js";
import { EXACT_PARAMETERS, JSON_PARAMETERS } from "../../control/compiler/schemas.js";
import { parseJson, tryParseJson } from "../../protocol/parse-json.js";
import { valueToJson } from "../../protocol/print-json.js";
import { bytesToText } from "../../protocol/text.js";
import { type Value, ValueMap } from "../../protocol/value.js";
import { readBody } from "../http-io.js";

type Parameter = readonly [name: Value, value: Value];

/** Text that is not JSON stays text, for the route's own check to name. */
function readForm(form: string): Parameter[] {
  return Array.from(new URLSearchParams(form), ([name, text]) => {
    const json = JSON_PARAMETERS.has(name) ? tryParseJson(text) : undefined;
    return [name, json === undefined ? text : json];
  });
}

/** `curl -d` calls JSON a form, so the first character counts too. */
function readContent(body: string, contentType = ""): Parameter[] {
  if (body === "") return [];
  if (contentType.startsWith("application/x-www-form-urlencoded") && !/^\s*\{/.test(body)) return readForm(body);
  const json = parseJson(body);
  if (json instanceof ValueMap) return json.entries();
  throw invalidRequest("The body must be a JSON object.");
}

function asPlainData(value: Value): unknown {
  return typeof value === "string" ? value : JSON.parse(valueToJson(value));
}

/** From the query and from a JSON or form body, which wins. */
export async function readParameters(request: IncomingMessage): Promise<Record<string, unknown>> {
  const query = /\?(.*)/s.exec(request.url ?? "")?.[1] ?? "";
  const body = bytesToText(await readBody(request)).replace(/^\ufeff/, "");
  return Object.fromEntries(
    [...readForm(query), ...readContent(body, request.headers["content-type"])].map(([name, value]) => [
      name,
      EXACT_PARAMETERS.has(String(name)) ? value : asPlainData(value),
    ]),
  );
}
