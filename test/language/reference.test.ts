import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compileContract } from "../../src/language/compile-contract.js";
import { testEngine } from "../support/engine.js";

const page = readFileSync(new URL("../../docs/language.md", import.meta.url), "utf8");
const contracts = Array.from(page.matchAll(/```elixir\n(@version 1\n.*?)```/gs), ([, code]) => code);

test("the reference's contracts deploy on the real node's rules, without warnings", () => {
  expect(contracts.map((code) => compileContract(code, { strict: true }).warnings)).toEqual([[], [], []]);
});

test("its poll counts each voter once", async () => {
  const { deploy, call, state, alice, bob } = testEngine();
  const poll = await deploy(contracts[0]);
  await call(alice, poll, "vote", ["yes"]);
  await call(bob, poll, "vote", ["no"]);
  expect((await call(bob, poll, "vote", ["yes"])).refusal).toBeDefined();
  expect(state(poll)).toMatchObject({ yes: 1, no: 1 });
});
