import { replaceSource } from "./editing.js";
import { browserTest, eventually, field, openPage, startNode, textOf } from "./setting.js";

browserTest("the editor completes fields, shows a signature while typing, and a type on hover", async () => {
  const page = await openPage(`${(await startNode()).url}/ui/editor?example=blank`);
  await replaceSource(page, "@version 1\nexport fun f(count) do\n  bill = [total: count * 2]\n  \nend");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("End");

  await page.keyboard.type("Math.rem(7, ");
  await textOf(page.locator(".cm-assist strong")).toBe("divisor: number");
  await page.keyboard.type("bill.");
  await page.getByRole("option", { name: "total" }).click();
  await textOf(field(page, "Contract source")).toContain("Math.rem(7, bill.total)");

  await page.getByText("rem", { exact: true }).hover();
  await textOf(page.locator(".cm-tooltip-hover")).toMatch(/^Math\.rem\(.*\): number The remainder/);
});

browserTest("a keyword that is typed to its end closes the completions, so that Enter starts a line", async () => {
  const page = await openPage(`${(await startNode()).url}/ui/editor?example=blank`);
  await replaceSource(page, "@version 1\nexport fun f() do\n1\n");
  await page.keyboard.type("en");
  await page.getByRole("option", { name: "end", exact: true }).waitFor();
  await page.keyboard.type("d");
  await page.locator(".cm-tooltip-autocomplete").waitFor({ state: "detached" });
  await page.keyboard.press("Enter");
  await eventually(() => page.locator(".cm-line").count()).toBe(5);
});
