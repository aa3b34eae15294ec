import type { IncomingMessage } from "node:http";
import type { Action } from "../../control/action.js";
import { invalid } from "../../control/inputs/parameters.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { entriesOf, MAX_FORM_FIELDS, type Parameter, readParameters, type Wire } from "../read-parameters.js";

const CONTROL: Wire = {
  // curl -d calls everything a form.
  formatOf: (type, first) => (/json/i.test(type) || "{[".includes(first) ? "json" : "form"),
  takesFiles: true,
  onlyPostHasBody: true,
  unreadable: { body: "unsupported_body", field: "invalid_encoding" },
};

function inBody(json: Value | undefined, { asBody, parameterNames }: Action): Parameter[] {
  if (asBody && (isList(json) || (json instanceof ValueMap && !parameterNames.some((name) => json.has(name)))))
    return [[asBody, json]];
  if (json === undefined || (json instanceof ValueMap && json.size <= MAX_FORM_FIELDS)) return entriesOf(json);
  throw invalid(`The body must be a JSON object of at most ${MAX_FORM_FIELDS} parameters`);
}

/** An action's parameters, from the request's path, its query and its body together. */
export async function readRequest(request: IncomingMessage, action: Action, inPath: readonly Parameter[]) {
  const { "content-type": type = "", "content-encoding": encoding = "identity" } = request.headers;
  if (request.method === "POST" && (/^multipart\//i.test(type) || encoding !== "identity"))
    throw new DevnodeError("unsupported_body", "The body must be JSON or a URL-encoded form, and uncompressed");
  const { texts, json } = await readParameters(request, CONTROL);
  const parameters = new Map<string, Value>();
  for (const [name, value] of [...inPath, ...texts, ...inBody(json, action)]) {
    if (parameters.has(name)) throw invalid(`The parameter "${name.slice(0, 80)}" is given twice`);
    parameters.set(name, value);
  }
  const { alternatives = [] } = action;
  const isBlank = (value: Value | undefined) => typeof value === "string" && value.trim() === "";
  if (alternatives.some((name) => (parameters.get(name) ?? null) !== null && !isBlank(parameters.get(name)))) {
    for (const name of alternatives) if (isBlank(parameters.get(name))) parameters.delete(name);
  }
  return Object.fromEntries(parameters);
}
