import { isUtf8 } from "node:buffer";
import type { IncomingMessage } from "node:http";
import type { Action } from "../../control/action.js";
import { invalid } from "../../control/parameters.js";
import { parseJson } from "../../protocol/parse-json.js";
import { isList, type Value, ValueMap } from "../../protocol/value.js";
import { DevnodeError } from "../../support/errors.js";
import { readBody } from "../http-io.js";

type Entry = readonly [name: string, value: Value];

async function readBodyEntries(request: IncomingMessage, { asBody, parameterNames }: Action): Promise<Entry[]> {
  const bytes = await readBody(request);
  const { "content-type": type = "", "content-encoding": encoding = "identity" } = request.headers;
  if (/^multipart\//i.test(type) || encoding !== "identity" || !isUtf8(bytes))
    throw new DevnodeError(
      "unsupported_body",
      "The body must be JSON or a URL-encoded form, in UTF-8 and uncompressed",
    );
  const text = bytes.toString().trim();
  if (text === "") return [];
  // curl -d calls everything a form.
  if (!/json/i.test(type) && !/^[{[]/.test(text)) return [...new URLSearchParams(text)];
  const json = parseJson(text);
  if (asBody && (isList(json) || (json instanceof ValueMap && !parameterNames.some((name) => json.has(name)))))
    return [[asBody, json]];
  if (json instanceof ValueMap) return json.entries() as [string, Value][];
  throw invalid("The body must be a JSON object of parameters");
}

/** A request's parameters, from its path, its query and its body together. */
export async function readParameters(
  request: IncomingMessage,
  action: Action,
  known: readonly Entry[],
): Promise<Map<string, Value>> {
  const body = request.method === "POST" ? await readBodyEntries(request, action) : [];
  const parameters = new Map<string, Value>();
  for (const [name, value] of [...known, ...body]) {
    if (parameters.has(name)) throw invalid(`The parameter "${name.slice(0, 80)}" is given twice`);
    parameters.set(name, value);
  }
  return parameters;
}
