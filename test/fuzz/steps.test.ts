import { expect, test } from "vitest";
import { changeInputs } from "../../src/fuzz/steps/inputs.js";
import { stepsFromJson, stepsToJson } from "../../src/fuzz/steps/step-json.js";

const ADDRESS = `0000${"AB".repeat(32)}`;
const PAYMENT = { from: ADDRESS, contract: "pot", uco: 1, tokens: [{ token: ADDRESS, tokenId: 0, amount: 2 }] };
const CALL = { kind: "call", ...PAYMENT, action: "go", args: [1n, 1], content: "" };
const STEPS = [
  { ...CALL, payee: "latest", address: ADDRESS },
  { kind: "transfer", ...PAYMENT },
  { kind: "race", calls: [CALL, CALL] },
  { kind: "bundle", calls: [CALL, CALL] },
  { kind: "jump", seconds: 1 },
  { kind: "price", usd: 1, eur: 2 },
  { kind: "custom", name: "go", args: [1n], seed: 1 },
];

test.for(["no address", -1n, 1e300, 0.123456789, null, [], true])(
  "any step with %o in every place reads back",
  (value) => {
    const steps = STEPS.map((step) => changeInputs(step, () => value));

    expect(stepsFromJson(stepsToJson(steps, {}))).toEqual(steps);
  },
);

test.for([
  [{ ...CALL, uco: "2.5" }, "steps[0].uco: expected a number"],
  [{ ...CALL, payee: "me" }, 'steps[0].payee: expected an address or "latest"'],
  [{ kind: "race", calls: [{ ...CALL, from: 1 }] }, "steps[0].calls[0].from: expected an address"],
  [{ kind: "bundle", calls: [] }, "steps[0].calls: expected at least one call"],
  [{ kind: "jump", seconds: "1" }, "steps[0].seconds: expected a number"],
  [{ kind: "leap" }, "steps[0].kind: expected one of call, transfer, race, bundle, jump, price, custom"],
])("a saved failure's fault is named: %#", ([step, message]) => {
  expect(() => stepsFromJson(stepsToJson([step], {}))).toThrow(message);
});
