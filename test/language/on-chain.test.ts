import { describe, expect, test } from "vitest";
import { deploymentOf, draftOf } from "../../src/engine/settlement/drafts.js";
import { action, source, testEngine } from "../support/engine.js";
import { transactionWith } from "./setting.js";

describe.each([
  ["version 1", "@version 1\n"],
  ["version 0", ""],
])("in %s", (_, header) => {
  const withAction = (body) => `${header}condition transaction: []\nactions triggered_by: transaction do\n${body}\nend`;

  test("empty actions need no seed, and leave the chain to its owner", async () => {
    const { engine, alice } = testEngine();
    const send = async (code) => (await engine.send(alice, draftOf("contract", { code }))).refusal?.message;
    expect(await send(withAction(""))).toBeUndefined();
    expect(await send(withAction("1"))).toMatch("Requires storage nonce");
    expect(await send(withAction("# still empty"))).toBeUndefined();
  });

  test("an action that is not empty takes the chain from its owner", async () => {
    const { engine, alice } = testEngine();
    await engine.send(alice, deploymentOf(withAction("1"), alice.seed));
    expect((await engine.send(alice, draftOf("data", { content: "x" }))).refusal?.message).toMatch(
      "not been triggered",
    );
  });
});

test.each([
  ["condition inherit: [origin_family: software]", undefined],
  ["condition inherit: [origin_family: hardware]", "unknown_origin"],
  ["condition inherit: [origin_family: all, content: true]", undefined],
  ["condition inherit: [origin_family: usb, content: true]", "unknown_origin"],
  ["condition transaction: [origin_family: hardware]", undefined],
  ['@version 1\ncondition inherit: [origin_family: "software"]', "unknown_origin"],
  ["@version 1\ncondition inherit: [origin_family: true]", "unknown_origin"],
  ["@version 1\ncondition transaction: [origin_family: true]", undefined],
])("signed by a software key, %j is refused with %s", async (code, reason) => {
  const { engine, alice } = testEngine();
  expect((await engine.send(alice, draftOf("contract", { code }))).refusal?.code).toBe(reason);
});

describe("a dry run of an inherit condition", () => {
  async function failureOf(code, name) {
    const { engine, deploy } = testEngine();
    const recipients = [{ address: await deploy(code), action: name, args: name && [] }];
    const [{ failed }] = await engine.simulate(transactionWith({ recipients }, "transfer"));
    return failed;
  }
  const under = (rule) =>
    failureOf(source(`condition inherit: [${rule}]`, action("write()", 'Contract.set_content("new")')), "write");

  test.each([
    "content: true",
    'content: transaction.content == "new"',
    "content: transaction.content",
    "timestamp: nil",
    "uco_transfers: Map.new()",
    'content: contract.content == ""',
  ])("passes %s", async (rule) => {
    expect(await under(rule)).toBeUndefined();
  });

  test.each(['content: "new"', "content: next.content", 'content: next.content == "new"'])("fails %s", async (rule) => {
    const { stage, error } = await under(rule);
    expect(stage).toBe("inherit");
    expect(error.message).toMatch("A dry run shows it neither previous nor next");
  });

  test.each([
    ['"new"', "inherit"],
    ['if true do "new" end', undefined],
  ])("in version 0 takes content: %s to the stage %s", async (rule, stage) => {
    const actions = 'condition transaction: []\nactions triggered_by: transaction do\nset_content "new"\nend';
    expect((await failureOf(`condition inherit: [content: ${rule}]\n${actions}`, null))?.stage).toBe(stage);
  });
});

test("a long list that grew in an action is stored and read back whole", async () => {
  const { deploy, call, state, alice } = testEngine();
  const grow = ['l = State.get("l", [])', "for i in 1..300 do", "l = l ++ [i]", "end", 'State.set("l", l)'];
  const contract = await deploy(source(action("grow()", ...grow)));
  await call(alice, contract, "grow");
  await call(alice, contract, "grow");
  expect(state(contract).l).toEqual(Array.from({ length: 600 }, (_, position) => (position % 300) + 1));
});
