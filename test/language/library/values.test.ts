import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { UNMETERED } from "../../../src/language/arithmetic/budget.js";
import { countGraphemes } from "../../../src/language/library/graphemes.js";
import { ValueMap } from "../../../src/protocol/value/value.js";
import { failure, run, shown } from "./evaluate.js";

describe("the pure modules", () => {
  it.each([
    ["n = 0 - 2\n[Math.pow(2, n), Math.pow(0.5, n), Math.pow(1, n), Math.pow(0, 0)]", "[0.25, 4.0, 1, 1]"],
    ["[Math.sqrt(144), Math.rem(10000000000000000000000000005, 10)]", "[12, 5]"],
    ['s = "1.25"\nMath.bigint(s, 2)', "125"],
    ['List.join([["a", 233], 1], "-")', '"aé-1"'],
    ['List.join(["\\xC3", "\\xA9"], "") == "é"', "true"],
    ["List.sort([1.0, 1, 0])", "[0, 1.0, 1]"],
    ['String.in?("é", "\\xA9")', "true"],
    ['[String.to_lowercase("ΟΔΟΣ"), String.to_uppercase("straße")]', '["οδοσ", "STRASSE"]'],
    ['n = 5\n[String.to_number(n), String.to_number("1.0e999"), String.to_int("-12")]', "[nil, nil, -12]"],
    ['Json.to_string("\\x1F\\\\u001f") == "\\"\\\\u001F\\\\\\\\u001f\\""', "true"],
    ['parts = ["[1", 44, ["2]"]]\nJson.parse(parts)', "[1, 2]"],
    ['Json.path_extract("{\\"a\\":{\\"b\\":1}}", ".a.b")', '""'],
    ['Json.path_extract("{\\"b\\":2,\\"a\\":1}", "$.*")', "1"],
    ['[Json.path_extract("[5,6]", "$[0:0]"), Json.path_extract("[5,6]", "$[1:1]")]', '[5, ""]'],
    [
      'Evm.abi_decode("f(int8[2],bytes)", Evm.abi_encode("(int8[2],uint,uint,bytes1)", [[1, -2], 96, 1, "0x01"]))',
      '[[1, -2], "0x01"]',
    ],
  ])("%s", (body, expected) => expect(shown(body)).toBe(expected));

  it.each([
    ["n = 0 - 1\nMath.pow(0, n)", "Division by zero"],
    ["Math.rem(Math.pow(10, 40), 7)", "the quotient has more than 28 digits"],
    ["List.at([1], 0.5)", "The index of List.at must be an integer, but it is 0.5"],
    ["List.size(List.prepend(input, 1))", "what List.prepend made of something that was no list"],
    ["m = [a: 1]\nJson.to_string(List.reverse(m))", 'JSON cannot hold the tuple {"a", 1}'],
    ['String.to_int("1.5")', "must be a string of digits"],
    ['Json.path_extract("1", "$.*")', "What a * in a JSON path opens must be a list"],
    ['Evm.abi_encode("f(uint256 amount)", [1])', 'malformed: unexpected "amount"'],
    ['Evm.abi_encode("(bytes4[2])", [["hi"]])', "must be a list of 2"],
  ])("%s raises", (body, message) => expect(failure(body).message).toContain(message));

  it("suggests the algorithm that was meant", () => {
    expect(failure('Crypto.hash("a", "sha265")').details.hint).toBe('Did you mean "sha256"?');
  });

  it("counts graphemes across its windows as the segmenter does in one go", () => {
    const segmenter = new Intl.Segmenter("en");
    const piece = fc.constantFrom("a", "\u0301", "🇫", "👩", "\u200d", "\r", "\n", "\u0301".repeat(150));
    const texts = fc.array(piece, { minLength: 100, maxLength: 400 }).map((pieces) => pieces.join(""));
    const agrees = (text) => countGraphemes(text, UNMETERED) === [...segmenter.segment(text)].length;
    fc.assert(fc.property(texts, agrees), { seed: 5, numRuns: 40 });
  });
});

describe("a long list", () => {
  it("grows at both ends in linear steps, and its earlier versions stay as they were", () => {
    const { value, steps } = run(`l = []
kept = nil
for i in 1..30000 do
  l = List.append(List.prepend(l, 0 - i), i)
  if i == 5000 do
    kept = l
  end
end
other = List.prepend(kept, "x")
[List.size(l), List.at(l, 0), List.at(l, 59999), List.sort(l) == l, List.at(other, 0), List.at(kept, 0), List.size(kept)]`);
    expect(value).toEqual([60_000n, -30_000n, 30_000n, true, "x", -5000n, 10_000n]);
    expect(steps).toBeLessThan(5_000_000);
  });

  it.each(["l ++ [i]", "[i] ++ l", "List.concat([l, [i]])"])("grows by %s in linear steps", (longer) => {
    const { value, steps } = run(`l = []\nfor i in 1..30000 do\nl = ${longer}\nend\nList.at(l, 1)`);
    expect(value).toBe(longer.startsWith("[i]") ? 29_999n : 2n);
    expect(steps).toBeLessThan(3_000_000);
  });

  it("leaves the contract as an ordinary list", () => {
    const { value } = run("l = []\nfor i in 1..5000 do\nl = List.append(l, i)\nend\nl");
    expect(value).toEqual(Array.from({ length: 5000 }, (_, position) => BigInt(position + 1)));
  });
});

describe("a large map", () => {
  it("holds what a plain one would, and its earlier versions stay as they were", () => {
    const { value } = run(`m = Map.new()
kept = nil
for i in 1..6000 do
  m = Map.set(m, Math.rem(i * 7919, 4001), i)
  if i == 3000 do
    kept = m
  end
end
[Map.size(m), Map.keys(m), Map.values(m), Map.size(kept), Map.get(kept, 7919 - 4001), Map.size(Map.delete(m, 0))]`);
    const plain = ValueMap.from(
      Array.from({ length: 6000 }, (_, i) => [BigInt(((i + 1) * 7919) % 4001), BigInt(i + 1)]),
    );
    expect(value).toEqual([4001n, plain.keys, plain.values, 3000n, 1n, 4000n]);
  });
});

describe("warnings", () => {
  const mapOf = (size) => `m = Map.new()\nfor i in 1..${size} do\nm = Map.set(m, i, i)\nend\n`;

  it.each([
    [`${mapOf(33)}Map.keys(m)`, ["large-map-order"]],
    [`${mapOf(33)}Json.to_string([m])`, ["large-map-order"]],
    [`${mapOf(32)}Map.values(m)`, []],
    [`${mapOf(33)}Map.size(m)`, []],
    [`${mapOf(33)}List.sort(Map.keys(m))`, []],
    [`${mapOf(33)}List.in?(Map.values(m), 1)`, []],
    [`${mapOf(33)}List.size(List.reverse(m))`, ["large-map-order"]],
    ["List.sort([3, 1.0, 2, 1])", ["sort-of-equal-numbers"]],
    ["List.sort([3, 1.5, 1, 1])", []],
    ["b = <<255, 97>>\nString.size(b)", ["not-text"]],
    ["b = <<255, 97>>\nString.to_uppercase(b)", ["not-text"]],
    ['Evm.abi_encode("f(string[0])", [[]])', ["abi-empty-array"]],
    ['Evm.abi_encode("f(uint8[0])", [[]])', []],
    ...["a{2}{2}", "a**", "(a|(?1)b)", "(a|x?(?1)b)", "(?:[^()]|(?R))*"].map((pattern) => [
      `Regex.match?("aaaa", "${pattern}")`,
      ["malformed-regex"],
    ]),
    ['Regex.match?("()", "[(](?:[^()]|(?R))*[)]")', []],
    ['Regex.match?("a", "(")', ["malformed-regex"]],
    ['Regex.extract("a", "(a)")', ["regex-extract-group"]],
    ['Json.path_extract("[]", "$[*]")', ["malformed-json-path"]],
    ["List.at(List.prepend(input, 1), 0)", ["prepend-to-non-list"]],
  ])("%s", (body, codes) => expect(run(body).warnings).toEqual(codes));
});

describe("values that grow without bound", () => {
  const doubling = (start, step) => `v = ${start}\nfor i in 1..60 do\nv = ${step}\nend\n`;

  it.each([
    [`${doubling('"ab"', 'List.join([v, v], "")')}1`, "over the limit"],
    [`${doubling('"g"', 'String.to_hex("g#{v}")')}1`, "over the limit"],
    [`${doubling("[1]", "List.concat([v, v])")}1`, "over the limit"],
    [`${doubling(`["${"x".repeat(500)}"]`, "[v, v]")}Json.to_string(v)`, "over the limit"],
    ["Math.pow(7, Math.pow(10, 30))", "at most 100000 digits"],
    ["Math.bigint(1, 999999999)", "at most 100000 digits"],
    [`Evm.abi_decode("f(uint[])", "${"20".padStart(64, "0")}${"f".repeat(64)}")`, "ends after 64 bytes"],
  ])("%# stops", (body, message) => expect(failure(body).message).toContain(message));
});
