import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compileContract } from "../../../src/language/compile-contract.js";
import { testEngine } from "../../support/engine.js";

const FAUCET = readFileSync(new URL("faucet.exs", import.meta.url), "utf8");

test("the faucet pays each chain that called, once in its period", async () => {
  const { engine, deploy, call, uco, alice, bob } = testEngine({ fee: "none" });
  const faucet = await deploy(FAUCET);
  const paidAfter = async (...callers) => {
    const before = [uco(alice.address), uco(bob.address)];
    for (const caller of callers) expect((await call(caller, faucet, null)).refusal).toBeUndefined();
    await engine.advanceTime({ by: 3600 });
    return [uco(alice.address) - before[0], uco(bob.address) - before[1]];
  };
  expect(await paidAfter(bob, bob)).toEqual([0, 5]);
  expect(await paidAfter(alice, bob)).toEqual([5, 0]);
  expect(await paidAfter(alice, bob)).toEqual([0, 5]);
  expect(await paidAfter()).toEqual([0, 0]);
});

test("it warns, and is refused when strict", () => {
  expect(compileContract(FAUCET).warnings).toMatchObject([{ code: "not-portable", location: { line: 6 } }]);
  expect(() => compileContract(FAUCET, { strict: true })).toThrow("has no get_calls");
});

test("without get_calls its forms are refused, and their names are free", () => {
  const inAction = (body) => `actions triggered_by: interval, at: "0 * * * *" do\n${body}\nend`;
  for (const body of ["1 != 2", "!true", "at([1], 0)", "reduce([], 0, fn a, b -> a end)"]) {
    expect(() => compileContract(inAction(body))).toThrow("not allowed in version 0");
  }
  expect(compileContract(inAction("at = 1\nconcat = at\nset_content(concat)")).warnings).toEqual([]);
});
