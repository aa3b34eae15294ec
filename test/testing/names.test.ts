import { describe, expect, test } from "vitest";
import { action, source } from "../support/engine.js";
import { errorOf, WAYS } from "./nodes.js";

describe.each(WAYS)("through %s", (_, makeNode) => {
  test("a contract that another client filled in from a known template is called by its file", async () => {
    const node = await makeNode();
    const [alice] = node.accounts;
    const helper = source("export fun half(n) do\n  @ONE / n\nend");
    const child = source(action("go(n)", 'State.set("x", Contract.call_function(@HELPER, "half", [n]))'));
    await node.nameSource("helper.exs", helper);
    await node.nameSource("child.exs", child);
    const { address } = await alice.deploy(helper.replace("@ONE", "1"));
    const made = await alice.deploy(child.replace("@HELPER", `0x${address}`));
    const front = await alice.deploy(
      source(action("relay(n)", `Contract.add_recipient(address: 0x${made}, action: "go", args: [n])`)),
      { uco: 10 },
    );
    const { message } = await errorOf(alice.call(front, "relay", [0]));
    expect(message).toMatch(/at fun half\/1 \(helper\.exs.*at actions go\/1 \(child\.exs.*child\.exs runs go\/1/s);
  });

  test("a trace names the accounts in arguments and in changes of state, and leaves other text alone", async () => {
    const [alice, bob] = (await makeNode()).accounts;
    const book = await alice.deploy(source(action("note(who, text)", "State.set(who, [by: who, text: text])")), {
      uco: 10,
    });
    const text = String((await alice.call(book, "note", [bob, `"${bob}"`])).trace);
    expect(text).toContain(`note(account 1,"\\"${bob}\\"")`);
    expect(text).toContain("state account 1: (unset) -> [by: account 1");
  });
});
