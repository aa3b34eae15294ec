import { expect } from "vitest";
import { SHOP } from "../replay/setting.js";
import { action, source } from "../support/engine.js";
import { browserTest, button, eventually, field, link, openPage, panel, startNode, textOf } from "./setting.js";

async function debugging(args, { code = SHOP, name = "buy" } = {}) {
  const node = await startNode();
  const contract = await node.deploy(code, { file: "shop.exs" });
  const { id: snapshot } = await node.must("snapshot");
  const reply = await node.post("/send", { from: 1, contract, action: name, args });
  const page = await openPage(`${node.url}/ui/trace/${(reply.trace ?? reply.error.trace)[0].id}`);
  const line = page.locator(".stepped [aria-current] .number");
  /** Presses the keys without waiting between them, and expects to arrive at a step, from 1, and a line. */
  async function press(keys, step, number) {
    for (const key of keys.split(" ")) await page.keyboard.press(key);
    await textOf(field(page, "Position")).toMatch(typeof step === "number" ? `Step ${step} of` : step);
    await textOf(line).toBe(String(number));
  }
  return { node, page, line, press, snapshot };
}

browserTest("a run is stepped through by keyboard alone, both ways", async () => {
  const { page, line, press } = await debugging([2]);
  await link(page, "Debug").first().press("Enter");
  await textOf(line).toBe("4");
  await press("n n n", 4, 10);
  await press("s F10", 6, 20);
  await textOf(panel(page, "Variables")).toBe("Variables item 1 base 10");
  await textOf(page.locator(".changed")).toBe("base 10");
  await textOf(panel(page, "Call stack")).toBe("Call stack fun price_of/1 shop.exs:20 actions buy/1 shop.exs:10");
  await panel(page, "Call stack").getByRole("button").last().press("Enter");
  await textOf(panel(page, "Variables")).toContain("total 0");
  await textOf(line).toBe("10");
  await press("o", 8, 11);
  await press("Shift+S", 7, 23);
  await press("Shift+O", 4, 10);
  await press("b c", 9, 10);
  await press("Shift+N", 8, 11);

  await button(page, "Breakpoint at line 11").focus();
  for (const key of ["ArrowDown", "ArrowDown", "Space"]) await page.keyboard.press(key);
  await textOf(panel(page, "Breakpoints")).toBe("Breakpoints shop.exs:10 shop.exs:14");
  await press("c c", 15, 14);
  await textOf(panel(page, "State")).toBe("State sold 2 Changed so far: sold: (unset) → 2");
  await button(page, "Go to where total was set").press("Enter");
  await textOf(field(page, "Position")).toBe("Step 13 of 16");
  await button(page, "Go to where count was set").press("Enter");
  await textOf(panel(page, "Source")).toContain("count: no statement has set it");
  await press("Shift+C", 9, 10);
  await press("f", "Finished", 15);
  await page.getByRole("button", { name: /^last: / }).press("Enter");
  await page.getByRole("button", { name: /^items: / }).press("Enter");
  await textOf(panel(page, "State")).toContain("0 1 1 2.0");
  await field(page, "Step").focus();
  await press("Home ArrowRight", 2, 8);

  await eventually(() => page.url()).toMatch(/\?step=1$/);
  await field(page, "Search").pressSequentially("nsc");
  await page.reload();
  await textOf(field(page, "Position")).toBe("Step 2 of 16");
});

browserTest("a key counts from the moment that the debugger is on the page", async () => {
  const { page } = await debugging([2]);
  await page.evaluate(() => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector(".debug-bar")) return;
      observer.disconnect();
      dispatchEvent(new KeyboardEvent("keydown", { key: "f" }));
    });
    observer.observe(document.body, { childList: true, subtree: true });
  });
  await link(page, "Debug").first().click();
  await textOf(field(page, "Position")).toBe("Finished");
});

browserTest("a failure is one click away, and a reverted run says that it is gone", async () => {
  const { node, page, line, snapshot } = await debugging([5]);
  await link(page, "Debug the failure").click();
  await textOf(line).toBe("21");
  await textOf(panel(page, "Source")).toMatch(/data: item item = 4 .*sold out/);
  await button(page, "Back to the caller").click();
  await textOf(line).toBe("10");
  await button(page, "Go to the failure").click();
  await textOf(field(page, "Position")).toBe("Failed");
  await node.must("revert", { id: snapshot });
  await textOf(page.locator("main")).toContain("This run not found");
});

browserTest("a run of 400,000 steps with a long list is moved through in the node", async () => {
  const lines = ["list = []", "for n in 1..200_000 do", "list = List.prepend(list, n)", "m = n", "end", "log(m = 0)"];
  const { page, line, press } = await debugging([], { code: source(action("go()", ...lines)), name: "go" });
  await link(page, "Debug").first().click();
  await textOf(line).toBe("4");
  await press("f Shift+N Shift+N", "Step 400,002 of 400,003", 7);
  await page.getByRole("button", { name: /^list: / }).click();
  await button(page, "Show next (199,900 left)").click();
  await textOf(panel(page, "Variables")).toContain("100 199900");
  expect(await panel(page, "Variables").getByRole("listitem").count()).toBeLessThan(110);
});

browserTest("accounts are named in the feed and the trace, and a run ends with its transaction's refusal", async () => {
  const node = await startNode();
  const code = source(
    action(
      "give(to, amount)",
      'State.set("last", Map.set(Map.new(), to, to))',
      "Contract.add_uco_transfer(to: to, amount: amount)",
    ),
  );
  const contract = await node.deploy(code, { file: "giver.exs" });
  const { accounts } = await node.must("accounts");
  const give = (to, amount) =>
    node.post("/send", { from: 0, contract, action: "give", args: [accounts[to].address, amount] });
  await give(1, 1);
  const { trace } = await give(2, 1);
  const page = await openPage(`${node.url}/ui/`);
  await textOf(page.locator(".feed")).toMatch(/last\[account 2\]: \(unset\) → account 2.*give\(account 2,1\)/);
  await page.goto(`${node.url}/ui/trace/${trace[0].id}`);
  await textOf(field(page, "Changes of state")).toContain("last[account 2] unset account 2");
  const { error: refused } = await give(1, 1e9);
  await page.goto(`${node.url}/ui/debug/${refused.trace[1].id}?step=end`);
  await textOf(page.locator("main")).toMatch(/transaction refused.*not enough funds/);
});
