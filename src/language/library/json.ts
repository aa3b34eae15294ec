import { JsonError, parseJson, tryParseJson } from "../../protocol/value/parse-json.js";
import { bytesToText } from "../../protocol/value/text.js";
import type { Value } from "../../protocol/value/value.js";
import { Raise } from "../raise.js";
import type { Run } from "../run.js";
import { asText, describe } from "./arguments.js";
import type { LibraryModule } from "./definition.js";
import { isProperList } from "./foreign-values.js";
import { plainList } from "./grow-list.js";
import { encodeJson } from "./json/encode.js";
import { followPath } from "./json/follow-path.js";
import { parsePath } from "./json/parse-path.js";
import { parameter, text } from "./signature.js";
import { joinText } from "./to-text.js";

/** The real decoder also takes a list of strings and bytes, which it joins. */
function joined(run: Run, value: Value, role: string): string {
  if (!isProperList(value)) return asText(value, role);
  run.charge(value.length * 4);
  const parts = plainList(value).map((item) =>
    typeof item === "bigint" && item >= 0n && item <= 255n
      ? bytesToText(Buffer.of(Number(item)))
      : joined(run, item, role),
  );
  return joinText(parts, "", run);
}

function decode(run: Run, name: string, json: string): Value {
  run.charge(20 + json.length * 2);
  try {
    return parseJson(json);
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
    throw new Raise(`${name} cannot read ${describe(json)}. ${error.message}`, "Json.is_valid? tells beforehand.");
  }
}

/** The first value at the path, or "" if there is none. `name` is what the contract called. */
export function extractPath(run: Run, name: string, json: Value, path: Value): Value {
  const pathText = asText(path, `The path of ${name}`);
  const document = decode(run, name, asText(json, `The first argument of ${name}`));
  run.charge(30 + pathText.length * 4);
  const steps = parsePath(pathText);
  if (!steps) {
    run.charge(400);
    run.warn(
      "malformed-json-path",
      `${name} cannot read the path ${describe(path)}, so it finds nothing.`,
      "Write $.key, $['odd-key'], $[0], $.*, $..key, $[1:3] or $[?(@.n > 1)].",
    );
  }
  const [first = ""] = steps ? followPath(run, document, steps) : [];
  return first;
}

export const JSON_MODULE: LibraryModule = [
  {
    name: "to_string",
    parameters: [parameter("value", "any", "string", "integer", "float", "list", "map")],
    returns: "string",
    call: encodeJson,
  },
  {
    name: "parse",
    parameters: [text("json")],
    returns: "any",
    call: (run, json) => decode(run, "Json.parse", joined(run, json, "The argument of Json.parse")),
  },
  {
    name: "is_valid?",
    parameters: [text("json")],
    returns: "boolean",
    call(run, json) {
      const source = joined(run, json, "The argument of Json.is_valid?");
      run.charge(250 + source.length * 2);
      return tryParseJson(source) !== undefined;
    },
  },
  {
    name: "path_extract",
    parameters: [text("json"), text("path")],
    returns: "any",
    call: (run, json, path) => extractPath(run, "Json.path_extract", json, path),
  },
  {
    name: "path_match?",
    parameters: [text("json"), text("path")],
    returns: "boolean",
    call: (run, json, path) => extractPath(run, "Json.path_match?", json, path) !== "",
  },
];
