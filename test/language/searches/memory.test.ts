import { describe, expect, test } from "vitest";
import { failure, run } from "../library/evaluate.js";

describe("the budget of memory", () => {
  const runaway = (start, step) => `${start}\nfor i in 1..1000 do\nfor j in 1..10000 do\n${step}\nend\nend\n1`;
  const long = 's = "abcdefgh"\nfor i in 1..19 do\ns = "#{s}#{s}"\nend';

  test.each([
    ["a list", "x = []", "x = List.prepend(x, [a: j, b: i])"],
    ["nesting", "x = []", "x = [x, j, j, j, j, j, j, j]"],
    ["strings", `x = []\n${long}`, 'x = List.prepend(x, String.to_uppercase("#{j}#{s}"))'],
    ["equal strings that were only joined", `x = []\n${long}`, 'x = List.prepend(x, [text: "#{s}!", turn: j])'],
    ["huge integers", "x = []\nh = Math.pow(7, 100000)", "x = [x, -h, 0]"],
  ])("stops %s", (_, start, step) => {
    expect(failure(runaway(start, step)).message).toBe(
      "The contract's values take too much memory: a run may hold 128 MB",
    );
  });

  test("does not count garbage, nor twice what is shared", () => {
    const body =
      "r = 1..50000\nl = List.reverse(r)\nkept = []\nfor i in 1..500 do\nkept = [kept, l]\nList.reverse(l)\nend";
    expect(run(`${body}\nList.size(l)`).value).toBe(50_000n);
  });
});
