import { expect, test } from "vitest";
import { suggest } from "../../src/support/suggest.js";

test("a misspelt name gets a suggestion, unless it is longer than anyone types", () => {
  const [short, long] = [50, 1_000_000].map((length) => "a".repeat(length));
  expect([suggest(`${short}b`, [short]), suggest(`${long}b`, [long])]).toEqual([short, undefined]);
});
