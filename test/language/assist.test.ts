import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { complete } from "../../src/language/assist/complete.js";
import { hover } from "../../src/language/assist/hover.js";
import { isContract, isSharedFunctions } from "../../src/language/assist/is-contract.js";
import { MODULE_SUMMARIES, SUMMARIES } from "../../src/language/assist/library-summaries.js";
import { definitions, outline } from "../../src/language/assist/navigate.js";
import { namedAt } from "../../src/language/assist/references.js";
import { ScriptDocument } from "../../src/language/assist/script-document.js";
import { signatureHelp } from "../../src/language/assist/signatures.js";
import { LIBRARY } from "../../src/language/library/index.js";

const shop = (line = "") => `@version 1
condition triggered_by: transaction, on: order(item, count), as: []
actions triggered_by: transaction, on: order(item, count) do
  bill = [total: price(count), paid: false]
  if bill.total > @LIMIT do
    inner = 1
  end
  ${line}
  State.set("last", bill)
end

actions triggered_by: interval, at: "0 * * * *" do
  for hour in 1..3 do log(hour) end
end

# What some items cost.
fun price(count) do
  count * 2
end

export fun last() do
  State.get("last")
end
`;

/** `‸` marks the cursor. */
const ask = (question, marked) =>
  question(new ScriptDocument(marked.replace("‸", ""), marked.indexOf("‸")), marked.indexOf("‸"));
const labels = (marked) => ask(complete, marked).items.map(({ label }) => label);
const markAt = (text, after) => text.replace(after.replace("‸", ""), after);

describe("completion", () => {
  test.each(["if count > 1 do‸", "big = true‸", "big = false‸", "big = nil‸", "if 1 do\n  else‸", "if 1 do\n  end‸"])(
    "offers nothing that the Enter after %j would accept",
    (line) => expect(labels(shop(line))).toEqual([]),
  );

  test.each([
    ["Map.‸", ["get", "set"], ["at"]],
    ["x = List.at(Map.ke‸", ["keys"], []],
    ["Contract.‸", ["set_content"], ["get_calls"]],
    ["transaction.‸", ["uco_transfers"], ["balance"]],
    ["if contract.balance.‸ do\n  end", ["uco", "tokens"], []],
    ["x = 1 + bill.‸", ["total", "paid"], []],
    ['log("#{bill.‸}")', ["total"], []],
    ["x = ‸", ["bill", "item", "count", "price", "transaction", "List", "if"], ["inner", "hour", "previous"]],
    ["@‸", ["LIMIT"], []],
    ['State.get("‸', ["last"], []],
  ])("%j", (line, offered, withheld) => {
    const found = labels(shop(line));
    expect(found).toEqual(expect.arrayContaining(offered));
    expect(found.filter((label) => withheld.includes(label))).toEqual([]);
  });

  test.each(["# Map.‸", '"Map.‸"', "x = 1.‸"])("offers nothing in %j", (line) =>
    expect(labels(shop(line))).toEqual([]),
  );

  test("replaces the word that was begun", () => {
    const marked = shop("List.emp‸");
    expect(ask(complete, marked).start).toBe(marked.indexOf("emp‸"));
  });

  test("an exported function is offered only what it may call", () => {
    const offered = (module) => labels(`@version 1\nexport fun f() do\n  ${module}.‸\nend`);
    expect([offered("Contract"), offered("Chain")]).toEqual([[], ["get_burn_address", "get_previous_address"]]);
  });

  test("at the top, declarations and triggers", () => {
    expect(labels("@version 1\nact‸")).toContain("actions triggered_by:");
    expect(labels("@version 1\nactions triggered_by: ‸")).toContain("interval");
  });

  test("version 0 has its own functions", () => {
    const found = labels("actions triggered_by: oracle do\n  ‸\nend");
    expect([found.includes("set_content"), found.includes("List")]).toEqual([true, false]);
  });
});

test.each([
  ["Map.get(‸", "Map.get(map:", 0, 0],
  ['Map.get(bill, "a, (b", ‸', "Map.get(map:", 1, 2],
  ["Map.get(List.at([1, 2], 0), ‸)", "Map.get(map:", 0, 1],
  ["Contract.add_uco_transfer(to: item, amount: ‸)", "Contract.add_uco_transfer(", 0, 0],
  ["price(‸)", "price(count: number): number", 0, 0],
])("the signature at %j", (line, label, activeSignature, activeParameter) => {
  const help = ask(signatureHelp, shop(line));
  expect(help).toMatchObject({ activeSignature, activeParameter });
  expect(help.signatures[0].label).toContain(label);
});

test.each([
  ["bi‸ll = ", "bill: [total: number, paid: boolean]"],
  ["bill.to‸tal", "bill.total: number"],
  ["order(item, co‸unt) do", "count: number"],
  ["or‸der(item, count) do", "order(item: any, count: number)"],
  ["for ho‸ur", "hour: integer"],
  ["pri‸ce(count),", "price(count: number): number"],
  ['get("la‸st")', 'state "last": [total: number, paid: boolean]'],
  ["@LI‸MIT", "@LIMIT"],
  ["Sta‸te.set", "State"],
  ["triggered_by: trans‸action", undefined],
])("hover at %j, with an error elsewhere", (place, code) => {
  expect(ask(hover, markAt(shop("Lst.size(1 +"), place))?.code).toBe(code);
});

test("hover shows the library's documentation, and a function's comment", () => {
  expect(ask(hover, markAt(shop(), "State.s‸et")).documentation).toMatch(/^Stores a value.*Only an action/s);
  expect(ask(hover, markAt(shop(), "‸State.set")).documentation).toMatch(/^The contract's own.*`get`, `set`/s);
  expect(ask(hover, markAt(shop(), "pri‸ce(count),")).documentation).toBe("What some items cost.");
});

test("every function of the library has a summary", () => {
  const names = [...LIBRARY].flatMap(([module, definitions]) => definitions.map(({ name }) => `${module}.${name}`));
  expect(new Set(Object.keys(SUMMARIES))).toEqual(new Set(names));
  expect(Object.keys(MODULE_SUMMARIES)).toEqual([...LIBRARY.keys()]);
});

test.each([
  ["pri‸ce(count),", "‸price(count) do"],
  ["price(cou‸nt),", "order(item, ‸count) do"],
  ['"last", bi‸ll', "‸bill = "],
  ["or‸der(item, count) do", "‸order(item, count), as"],
  ['get("la‸st")', 'set(‸"last"'],
])("the definition of %j", (place, target) => {
  expect(ask(definitions, markAt(shop(), place))).toMatchObject([{ start: markAt(shop(), target).indexOf("‸") }]);
});

test("the outline survives a line that does not parse", () => {
  expect(outline(new ScriptDocument(shop("x = [1,, 2"))).map(({ detail, name }) => `${detail}: ${name}`)).toEqual([
    "condition: condition order(item, count)",
    "action: order(item, count)",
    'action: interval "0 * * * *"',
    "function: price(count)",
    "exported function: last()",
  ]);
});

test("any edit and any place get an answer", () => {
  const text = shop();
  const place = fc.nat(text.length);
  const typed = fc.constantFrom(..."\"'([{}]).,@#\n", "#{", " do", "end", "fun ", "");
  const property = fc.property(place, fc.nat(30), typed, place, (at, cut, inserted, offset) => {
    const document = new ScriptDocument(text.slice(0, at) + inserted + text.slice(at + cut));
    for (const cursor of [at, Math.min(offset, document.text.length)]) {
      expect(complete(document, cursor).start).toBeLessThanOrEqual(cursor);
      for (const question of [hover, signatureHelp, definitions]) question(document, cursor);
    }
    for (const { start, end } of namedAt(document, Math.min(offset, document.text.length))?.references ?? [])
      expect(start).toBeLessThanOrEqual(end);
    for (const { name } of outline(document)) expect(name).not.toBe("");
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  ["# A poll\n\n@version 1\n", true],
  ["condition inherit: [content: true]", true],
  ["export fun f() do 1 end", true],
  ['defmodule App.MixProject do\n  @version "1.0.0"\nend', false],
  ["defmodule A do\n  @version 1\nend", false],
  ['import Config\nconfig :app, condition: "x"', false],
  ["", false],
])("%j is a contract: %s", (text, verdict) => expect(isContract(text)).toBe(verdict));

test.each([
  ["# Shared\nfun f() do 1 end\n@MORE", true],
  ["export fun f() do 1 end", true],
  ["@version 1\nfun f() do 1 end", false],
  ["fun f() do 1 end\ncondition inherit: []", false],
  ["fun = fn -> 1 end\nfun.()", false],
])("%j is shared functions: %s", (text, verdict) => expect(isSharedFunctions(text)).toBe(verdict));
