import type { IncomingMessage } from "node:http";
import { invalidRequest } from "../../control/compiler/route.js";
import { JSON_PARAMETERS } from "../../control/compiler/schemas.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { entriesOf, MAX_FORM_FIELDS, readParameters, type Wire } from "../read-parameters.js";

const COMPILER: Wire = {
  // curl -d calls JSON a form, so the first character counts too.
  formatOf: (type, first) => (type.startsWith("application/x-www-form-urlencoded") && first !== "{" ? "form" : "json"),
  takesFiles: true,
  unreadable: { body: "invalid_encoding", field: "invalid_encoding" },
};

/** From the query and from a JSON or form body, which wins. */
export async function readRequest(request: IncomingMessage): Promise<Record<string, Value>> {
  const { texts, json } = await readParameters(request, COMPILER);
  if (json !== undefined && !(json instanceof ValueMap && json.size <= MAX_FORM_FIELDS))
    throw invalidRequest(`The body must be a JSON object of at most ${MAX_FORM_FIELDS} parameters.`);
  const unpacked = Array.from(new Map(texts), ([name, text]) => {
    // Text that is not JSON stays text, for the route's own check to name.
    const value = JSON_PARAMETERS.has(name) ? tryParseJson(String(text)) : undefined;
    return [name, value === undefined ? text : value];
  });
  return Object.fromEntries([...unpacked, ...entriesOf(json)]);
}
