import { readdirSync } from "node:fs";
import { expect } from "vitest";
import { action, build, logs, publicFunction, returns, returnsInput, throws } from "../wasm/modules.js";
import { replaceSource } from "./editing.js";
import {
  browserTest,
  button,
  eventually,
  field,
  link,
  openPage,
  panel,
  STARTER,
  startNode,
  textOf,
} from "./setting.js";

const ECHO = `@version 1
condition triggered_by: transaction, on: keep(value), as: []
actions triggered_by: transaction, on: keep(value) do
  State.set("kept", value)
  List.append([], 1)
  if value == "never" do
    log("unreached")
  end
end
export fun kept() do
  State.get("kept")
end
`;

browserTest("a newcomer sees a trigger fire in three clicks", async () => {
  const node = await startNode({ clock: "running" });
  const page = await openPage(node.url);
  await link(page, "Open the starter contract").click();
  await button(page, "Deploy").click();
  await button(page, "Jump to it").click();
  await textOf(panel(page, "Recent activity")).toMatch(/Trigger starter\.exs runs interval .* Hour 1 has struck/);
  await textOf(panel(page, "State")).toContain("hours: 1");
  await textOf(page.locator("#chain-time")).toMatch(/^1 Jan 2030, 01:00:/);
});

browserTest("a refusal shows its line and the values compared, even after its address is used again", async () => {
  const node = await startNode();
  const contract = await node.deploy(STARTER);
  const page = await openPage(`${node.url}/ui/contract/${contract}`);
  await field(page, "amount").fill("12.5");
  await button(page, "Call").click();
  await link(page.getByRole("alert"), "See the trace").click();
  await textOf(page.locator(".source .line.error mark")).toBe('State.get("hours", 0) >= 3');
  await textOf(page.locator(".failure .source")).toContain("condition triggered_by: transaction, on: withdraw(amount)");
  await textOf(page.locator(".failure .compared")).toBe('State.get("hours", 0) 0 State.get("hours", 0) >= 3 false');

  await node.must("advance_time", { by: "3h" });
  const { address } = await node.must("send", { from: 0, contract, action: "withdraw", args: [12.5] });
  await page.reload();
  await textOf(panel(page, "Fields")).toContain(address.slice(0, 8));
  await textOf(panel(page, "Trace")).toContain("Refused account 0 calls withdraw(12.5)");

  await page.goto(`${node.url}/explorer/transaction/${address}`);
  await textOf(panel(page, "Trace")).toMatch(/^Trace Call .* Action .* Generated .* sends 12\.5 UCO to account 0/);
  await textOf(field(page, "Changes of state")).toBe("State Before After withdrawn unset 12.5");
});

browserTest("numbers keep their digits and their kind from a form to the state and back", async () => {
  const node = await startNode();
  const contract = await node.deploy(ECHO);
  const page = await openPage(`${node.url}/ui/contract/${contract}`);
  await field(page, "value").fill("[1, 1.0, 123456789012345678901234567891]");
  await button(page, "Call").click();
  await textOf(panel(page, "State")).toContain("0: 1 1: 1.0 2: 123456789012345678901234567891");
  expect(node.engine.chains.state(contract).get("kept")).toEqual([1n, 1, 123456789012345678901234567891n]);
  await button(page, "Read").click();
  await textOf(panel(page, "Functions").getByRole("status")).toBe("0: 1 1: 1.0 2: 123456789012345678901234567891");

  await field(page, "value").fill("[1, ");
  await button(page, "Call").click();
  await textOf(page.getByRole("alert")).toContain("value must be valid JSON");

  await button(page, "Change the state").click();
  await field(page, "Keys to set").fill('{"rate": 2.0}');
  await button(page, "Set").click();
  await textOf(panel(page, "State")).toMatch(/kept: 3 items .* rate: 2\.0/);
});

browserTest("the source shows its warnings, and its coverage once that is on", async () => {
  const node = await startNode();
  const contract = await node.deploy(ECHO);
  const page = await openPage(`${node.url}/ui/contract/${contract}`);
  await textOf(page.locator(".line.warning")).toBe("5 List.append([], 1)");
  await textOf(page.locator(".remark")).toContain("not used");
  await page.getByRole("switch", { name: "Coverage" }).click();
  await textOf(panel(page, "Source")).toContain("Counting starts with its next run");
  await node.must("send", { from: 0, contract, action: "keep", args: [1] });
  await textOf(page.locator(".line.missed").first()).toBe('7 0× log("unreached")');
  await textOf(page.locator(".line.partial")).toBe('6 1× if value == "never" do');
});

browserTest("the editor checks as you type, keeps the draft, and deploys by keyboard", async () => {
  const node = await startNode({ settings: { autoEmit: false } });
  const page = await openPage(`${node.url}/ui/editor?example=blank`);
  await replaceSource(page, "@version 1\nexport fun one() do\n  List.apend([], 1)\nend");
  await textOf(panel(page, "Problems")).toMatch(/List\.apend does not exist Did you mean "append"\? line 3/);
  await textOf(page.locator(".cm-editor")).toContain("List.apend");
  await eventually(() => page.locator(".cm-lintRange-error").allInnerTexts()).not.toEqual([]);
  await button(page, "Deploy").click();
  await textOf(page.getByRole("alert")).toContain("List.apend does not exist");

  await page.reload();
  await button(page, "line 3").click();
  await page.keyboard.type("List.appe");
  await page.getByRole("option", { name: /^List\.append/ }).click();
  await textOf(panel(page, "Problems")).toContain("No errors or warnings");
  await page.keyboard.press("ControlOrMeta+Enter");
  await textOf(page.locator("main")).toContain("Its deployment waits in the pool");
  await button(page, "Emit").click();
  await textOf(panel(page, "Source")).toContain("List.append([], 1)");

  await link(page, "Edit a copy").click();
  await replaceSource(page, "@version 1\n# mended");
  await node.must("reset");
  await textOf(page.locator("#height")).toBe("0");
  await page.reload();
  await textOf(field(page, "Contract source")).toBe("@version 1 # mended");
});

browserTest("a form waits for the accounts instead of asking for an address", async () => {
  const page = await openPage(`${(await startNode()).url}/ui/editor?example=starter`);
  let release: (value: unknown) => void = () => {};
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route("**/accounts", (route) => released.then(() => route.continue()));
  await page.reload();
  await textOf(field(page, "From")).toBe("Loading…");
  expect(await button(page, "Deploy").isDisabled()).toBe(true);
  release(true);
  await button(page, "Deploy").click();
  await textOf(panel(page, "Source")).toContain("@version 1");
});

browserTest("every example is on offer, and passes the check", async () => {
  const files = readdirSync(new URL("../../data/contracts", import.meta.url), { recursive: true });
  const names = files.flatMap((file) => /^[^\\/]+[\\/]([^\\/]+)\.exs$/.exec(file)?.[1] ?? []);
  const page = await openPage(`${(await startNode()).url}/ui/editor?example=blank`);
  for (const name of ["starter", ...names]) {
    await field(page, "Start from").selectOption(name);
    await textOf(panel(page, `${name}.exs`)).toContain("@version 1");
    await textOf(panel(page, "Problems")).toContain("bytes");
    expect(await panel(page, "Problems").locator(".error").count(), name).toBe(0);
  }
});

browserTest("a WebAssembly contract is deployed from its files, and used through its forms", async () => {
  const { bytecode, manifest } = build({
    store: action(returnsInput('{"state":', "}"), { urgent: "bool", by: "u64" }),
    refuse: action(throws("Not today")),
    answer: publicFunction(`${logs("thinking")} ${returns("42")}`, undefined, "u32"),
  });
  const node = await startNode();
  const page = await openPage(`${node.url}/ui/editor?example=wasm`);
  const choose = (label, buffer) => field(page, label).setInputFiles({ name: label, mimeType: "text/plain", buffer });
  await choose("Module", bytecode);
  await choose("Manifest", Buffer.from("{ oops"));
  await textOf(panel(page, "Problems")).toContain("The manifest must be valid JSON");
  await choose("Manifest", Buffer.from(JSON.stringify(manifest)));
  await textOf(panel(page, "Problems")).toContain("refuses any value of the type bool, as in args.urgent of store");
  expect(await panel(page, "Problems").locator(".error").count()).toBe(0);
  await button(page, "Deploy").click();

  await button(field(page, "Call refuse"), "Call").click();
  await textOf(page.getByRole("alert")).toContain("Not today");
  await page.getByText("store(by, urgent)").click();
  await field(page, "by").fill("18446744073709551615");
  await field(page, "urgent").selectOption("true");
  await button(field(page, "Call store"), "Call").click();
  await textOf(panel(page, "State")).toContain("by: 18446744073709551615 urgent: true");
  await button(page, "Read").click();
  await textOf(panel(page, "Functions").getByRole("status")).toBe("42 log thinking");
  await link(page, "Activity").click();
  await textOf(panel(page, "Logs of public functions")).toContain("thinking");
});
