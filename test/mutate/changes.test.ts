import { describe, expect, test } from "vitest";
import { applyChange } from "../../src/mutate/changes.js";
import { findMutants } from "../../src/mutate/mutants.js";

const mutantsOf = (source) => findMutants([{ file: "a.exs", source }])[0].mutants;

/** What `code` becomes by each change of a kind, when it stands at the `$` of `frame`. */
function changed(kind, code, frame = "@version 1\nactions triggered_by: datetime, at: 1893456000 do\n$\nend") {
  const [before, after] = frame.split("$");
  const source = before + code + after;
  return mutantsOf(source)
    .filter((mutant) => mutant.kind === kind)
    .map((mutant) => applyChange(source, mutant).slice(before.length, -after.length));
}

test.each([
  ["edge", "x = 1 < 2 == (3 >= 4)", ["x = 1 <= 2 == (3 >= 4)", "x = 1 < 2 == (3 > 4)"]],
  ["direction", "x = 1 <= 2 != !true", ["x = 1 >= 2 != !true", "x = 1 <= 2 == !true", "x = 1 <= 2 != true"]],
  ["arithmetic", "x = 1 + 2 * 3", ["x = 1 - 2 * 3", "x = 1 + 2 / 3"]],
  ["arithmetic", 'log(1 + 2); x = "#{1 + 2}"', []],
  ["half", "x = (1 || 2) && (3)", ["x = (3)", "x = (2) && (3)", "x = (1) && (3)", "x = (1 || 2)"]],
  ["half", "x = ((1) < 2) &&\n  3", ["x = 3", "x = ((1) < 2)"]],
  ["condition", "if (1) < (2) do x = 1 end", ["if true do x = 1 end", "if false do x = 1 end"]],
  ["condition", 'if 1 do State.delete("a") end', ['if true do State.delete("a") end']],
  ["dropped", 'State.set("a", 1)\nthrow code: 1, message: ""', ['\nthrow code: 1, message: ""', 'State.set("a", 1)\n']],
  ["amount", "x = [to: @TO, amount: @SUM]", ["x = [to: @TO, amount: 0.5 * @SUM]"]],
  ["recipient", "x = [to: @TO, amount: 1]", ["x = [to: Chain.get_burn_address(), amount: 1]"]],
])("%s: %s", (kind, code, expected) => expect(changed(kind, code)).toEqual(expected));

describe("a declaration", () => {
  const declared = (kind, code) => changed(kind, code, "@version 1\n$\n");

  test("passes always, by its verdict or by a rule", () => {
    expect(declared("condition", "condition triggered_by: transaction do\n1 > 2\nend")).toEqual([
      "condition triggered_by: transaction do\ntrue\nend",
    ]);
    expect(declared("condition", 'condition triggered_by: oracle, as: [type: true, content: "a"]')).toEqual([
      "condition triggered_by: oracle, as: [type: true, content: true]",
    ]);
  });

  test("of inheritance lets a field change, whether it is stated or not", () => {
    expect(declared("inherit", 'condition inherit: [code: true, content: "a"]')).toEqual([
      'condition inherit: [uco_transfers: true, code: true, content: "a"]',
      'condition inherit: [token_transfers: true, code: true, content: "a"]',
      "condition inherit: [code: true, content: true]",
    ]);
    expect(declared("inherit", "condition inherit: []")).toContain("condition inherit: [code: true]");
    expect(declared("inherit", "condition inherit do false end")).toEqual(["condition inherit do true end"]);
  });

  test("loses a call that is there for its effect, and not one that gives its value", () => {
    const check = "export fun check() do 1 end\n";
    expect(declared("dropped", `${check}fun f() do\ncheck()\ncheck()\nend`)).toEqual([
      `${check}fun f() do\n\ncheck()\nend`,
    ]);
  });
});

test("offers nothing that cannot be deployed", () => {
  // Two semicolons in a row do not parse.
  expect(changed("dropped", 'State.delete("a"); State.delete("b"); x = 1')).toEqual(['; State.delete("b"); x = 1']);
});

test("changes version 0 in its own words", () => {
  const pay = (to, amount) => `add_uco_transfer to: "${to}", amount: ${amount}`;
  const address = `0000${"AB".repeat(32)}`;
  const legacy = (kind) => changed(kind, pay(address, 5), "actions triggered_by: datetime, at: 1893456000 do\n$\nend");
  expect(["dropped", "amount", "recipient"].flatMap(legacy)).toEqual([
    "",
    pay(address, "1 + 5"),
    pay("0".repeat(68), 5),
  ]);
});

test("reads a template that parses only once it is filled in", () => {
  expect(changed("arithmetic", "1 + 2", "@version 1\nexport fun @NAME() do $ end")).toEqual(["1 - 2"]);
});

describe("a comment", () => {
  const excused = (body) =>
    mutantsOf(`@version 1\nexport fun f(a) do\n${body}\nend`).map(({ kind, reason }) => [kind, reason]);

  test("excuses its own line, or else the next line of code", () => {
    expect(excused("b = a + 1 # no-mutate: a guess\nb = b + 1\n# no-mutate\n# More words.\n\nb * 2")).toEqual([
      ["arithmetic", "a guess"],
      ["arithmetic", undefined],
      ["arithmetic", ""],
    ]);
  });

  test("may name kinds, and a misspelt one is an error", () => {
    expect(excused("a + 1 < 2 # no-mutate edge, arithmetic: never equal")).toEqual([
      ["arithmetic", "never equal"],
      ["edge", "never equal"],
      ["direction", undefined],
    ]);
    expect(() => excused("a < 2 # no-mutate egde: why")).toThrow(/a\.exs:3: "egde" is no kind of change.*edge/);
  });

  test("is not one inside a string", () => {
    expect(excused('a == "# no-mutate: text"')).toEqual([["direction", undefined]]);
  });
});
