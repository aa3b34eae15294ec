import { expect, test } from "vitest";
import { matchingText } from "../../src/fuzz/draw/matching-text.js";
import { Random } from "../../src/fuzz/random.js";

test.for([
  "^[a-z0-9-]{1,63}\\.test$",
  "^0[0-2]00[0-9A-Fa-f]{64}$",
  "^(?:red|green|blue)(-\\d+)?$",
  "^\\w+@[^@\\s]+\\.(com|org)$",
  "^(ab){2,}c*$",
])("makes texts that match %s", (pattern) => {
  for (let seed = 0; seed < 50; seed++) expect(matchingText(pattern, new Random(seed))).toMatch(new RegExp(pattern));
});

test.for(["(", ")", "[", "a{99999999}", "\\", "((a{999}){999})", "[[:nothing:]]"])(
  "gives some text for %s",
  (pattern) => {
    expect(matchingText(pattern, new Random(1)).length).toBeLessThan(2000);
  },
);
