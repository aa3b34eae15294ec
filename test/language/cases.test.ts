import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compileContract } from "../../src/language/compile-contract.js";
import { parseExact, spell } from "../conformance/lib/canonical.mjs";
import { parseCases } from "../conformance/lib/casefile.mjs";
import { contractOf, explanationOf, outcomeOf } from "./setting.js";

const canonical = (outcome) =>
  outcome.replace(/^(value|gives|throws) (.*)$/s, (_, kind, json) => `${kind} ${spell(parseExact(json), new Map())}`);

function warningsOf(code) {
  const { warnings } = compileContract(code);
  for (const { hint } of warnings) expect(hint).toBeTruthy();
  return warnings.length === 0 ? ["quiet"] : warnings.map(({ location, code }) => `${location.line} ${code}`);
}

const OBSERVERS = {
  layout: (code) => [canonical(outcomeOf(code))],
  evaluation: (code) => [canonical(outcomeOf(code))],
  library: (code) => [canonical(outcomeOf(code))],
  errors: explanationOf,
  warnings: warningsOf,
};

describe.each(Object.entries(OBSERVERS))("%s", (file, observe) => {
  const { cases } = parseCases(readFileSync(new URL(`cases/${file}.txt`, import.meta.url), "utf8"));
  test.each(cases.map((each) => [each.name, each]))("%s", (_, each) => {
    expect(observe(contractOf(each))).toEqual(each.expected);
  });
});
