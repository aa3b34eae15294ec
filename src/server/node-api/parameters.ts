import type { IncomingMessage } from "node:http";
import { parseJson } from "../../protocol/value/parse-json.js";
import { type Value, ValueMap } from "../../protocol/value/value.js";
import { bodyText, entriesOf, readParameters as readRequest, type Wire } from "../read-parameters.js";

const NODE: Wire = {
  formatOf(type) {
    if (/^application\/([\w.-]+\+)?json/i.test(type)) return "json";
    if (/^multipart\/form-data/i.test(type)) return "multipart";
    return /^application\/x-www-form-urlencoded/i.test(type) ? "form" : "graphql";
  },
  takesFiles: false,
  unreadable: { body: "bad_request", field: "bad_request" },
};

export const jsonIn = (body: Buffer): Value => (body.length === 0 ? ValueMap.EMPTY : parseJson(bodyText(body, NODE)));

/** The body's fields over those of the query string. A JSON body that is no object is returned as it is. */
export async function readParameters(request: IncomingMessage, limit?: number): Promise<Value> {
  const { texts, json } = await readRequest(request, NODE, limit);
  const isAll = json !== undefined && (texts.length === 0 || !(json instanceof ValueMap));
  return isAll ? json : ValueMap.from([...texts, ...entriesOf(json)]);
}
