import { expect, test } from "vitest";
import { ACTIONS } from "../../src/control/actions/index.js";
import { fields, read } from "../../src/control/inputs/parameters.js";
import { parseJson } from "../../src/protocol/value/parse-json.js";
import { describeApi } from "../../src/server/control/openapi.js";

const ADDRESS = `0000${"ab".repeat(32)}`;
const SAMPLES = [
  ...[null, true, false, 0, 1, 7, -1, 0.25, 1.5, 200, 1_893_456_000],
  ...["", "500", " 7 ", "0.25", "on", " YES ", "0", "Manual", "data", "text", "1d", "2031-01-01", "0xAB", ADDRESS],
  ...["log,trigger", '["log"]', ["Log"], [], "[]", {}, "{}", { a: 1 }, [1, "a"]],
  [{ to: "1", amount: "5", token: null }],
  [{ contract: 1, action: "a", args: "[1]" }],
];

const typeOf = (value) => (value === null ? "null" : Array.isArray(value) ? "array" : typeof value);

/** The keywords of JSON Schema that the description uses. */
function allows(schema, value) {
  const type = typeOf(value);
  const types = [schema.type ?? type].flat();
  if (!types.includes(type) && !(types.includes("integer") && Number.isInteger(value))) return false;
  if (schema.enum?.includes(value) === false || schema.anyOf?.some((each) => allows(each, value)) === false)
    return false;
  if (type === "string") return new RegExp(schema.pattern ?? "").test(value) && !(value.length < schema.minLength);
  if (type === "number") return !(value < schema.minimum || value > schema.maximum || value <= schema.exclusiveMinimum);
  if (type === "array") return value.every((item) => allows(schema.items ?? {}, item));
  if (type !== "object") return true;
  const fits = ([name, field]) =>
    schema.properties?.[name] ? allows(schema.properties[name], field) : schema.additionalProperties !== false;
  return Object.entries(value).every(fits) && (schema.required ?? []).every((name) => name in value);
}

const { paths } = describeApi();
const bodyOf = (name) => paths[`/${name}`].post.requestBody.content["application/json"].schema;

test("the schema of every parameter allows all that the node takes", () => {
  const misdescribed = [];
  let taken = 0;
  for (const [action, { parameters }] of ACTIONS) {
    for (const [name, shape] of Object.entries(parameters)) {
      for (const value of SAMPLES) {
        try {
          read(fields({ value: shape }), parseJson(JSON.stringify({ value })));
        } catch {
          continue;
        }
        taken++;
        if (!allows(bodyOf(action).properties[name], value)) misdescribed.push([action, name, value]);
      }
    }
  }
  expect(misdescribed).toEqual([]);
  expect(taken).toBeGreaterThan(1000);
});

test("the schemas still refuse what is wrong", () => {
  const spend = (more) => allows(bodyOf("spend"), { from: 0, to: 1, amount: "500", ...more });
  expect(spend({})).toBe(true);
  for (const more of [{ amount: "1.5" }, { amount: -1 }, { amount: null }, { other: 1 }])
    expect(spend(more)).toBe(false);
  expect(allows(bodyOf("clock"), { mode: "manaul" })).toBe(false);
});

test("a parameter that may be the whole body is described so", () => {
  expect(allows(bodyOf("new_tx"), { version: 3 })).toBe(true);
});
