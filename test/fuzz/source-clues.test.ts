import { expect, test } from "vitest";
import { patternOf } from "../../src/fuzz/world/source-clues.js";

const filled = (value) => patternOf(`if Time.now() > ${value} do`);

test.for(["1893456000.5", "1_000", "0x00AB"])("code that is filled in with %s is the same code as with 1", (value) => {
  expect(filled(value)).toBe(filled("1"));
});

test("code that has a name or a range in a number's place is other code", () => {
  expect(new Set(["1", "end_date", "1..2", "1..last"].map(filled)).size).toBe(4);
});
