import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, onTestFinished, test } from "vitest";
import { SHOP, SHOP_FILE } from "../replay/setting.js";
import { COMMAND } from "../support/command.js";
import { scratchFolder } from "../support/engine.js";
import { errorOf, localNode } from "../testing/nodes.js";

const THREAD = { threadId: 1 };

async function startAdapter() {
  const client = new DebugClient(COMMAND, "dap", "archethic");
  client.defaultTimeout = 30_000;
  await client.start();
  onTestFinished(() => client.stop());
  /** Makes a request that moves, and gives the reason and the lines of the stack. */
  async function after(request) {
    const [{ body }] = await Promise.all([client.waitForEvent("stopped"), request]);
    const { stackFrames } = (await client.stackTraceRequest(THREAD)).body;
    return [body.reason, ...stackFrames.map(({ line }) => line)];
  }
  const itemsOf = async ({ variablesReference }) =>
    (await client.variablesRequest({ variablesReference })).body.variables;
  async function scope(name, frameId = 0) {
    const { scopes } = (await client.scopesRequest({ frameId })).body;
    return itemsOf(scopes.find((each) => each.name === name));
  }
  return { client, after, itemsOf, scope };
}

const valuesOf = (items) => Object.fromEntries(items.map(({ name, value }) => [name, value]));

async function bought(count, code) {
  const node = await localNode();
  const shop = await node.accounts[0].deploy(code);
  const { trace } = await node.accounts[0].call(shop, "buy", [count]).catch((error) => error);
  return { node, address: trace.entries[0].address };
}

test("it stops at a breakpoint, steps both ways, and shows values", async () => {
  const { node, address } = await bought(2, SHOP_FILE);
  const { client, after, itemsOf, scope } = await startAdapter();
  await client.hitBreakpoint({ address, url: (await node.listen()).url }, { path: SHOP_FILE, line: 10 });
  expect(await after(client.stepInRequest(THREAD))).toEqual(["step", 19, 10]);
  expect(await after(client.nextRequest(THREAD))).toEqual(["step", 20, 10]);
  expect(valuesOf(await scope("Variables"))).toEqual({ item: "1", base: "10" });
  expect(valuesOf(await scope("Variables", 1))).toEqual({ count: "2", item: "1", total: "0" });
  expect(await after(client.stepOutRequest(THREAD))).toEqual(["step", 11]);
  expect(await after(client.continueRequest(THREAD))).toEqual(["breakpoint", 10]);
  expect((await client.evaluateRequest({ expression: "total", frameId: 0 })).body.result).toBe("10");
  expect((await client.evaluateRequest({ expression: "transaction.address" })).body.result).toBe(`"${address}"`);
  expect((await errorOf(client.evaluateRequest({ expression: "{nothing}" }))).message).toMatch(
    /^\{nothing\} is no variable/,
  );
  expect(await after(client.stepBackRequest(THREAD))).toEqual(["step", 11]);
  expect(await after(client.reverseContinueRequest(THREAD))).toEqual(["breakpoint", 10]);

  const breakpoints = [{ line: 15 }, { line: 21 }];
  const { body } = await client.setBreakpointsRequest({ source: { path: SHOP_FILE }, breakpoints });
  expect(body.breakpoints.map(({ verified }) => verified)).toEqual([true, false]);
  await Promise.all([client.assertOutput("stdout", "30\n"), after(client.continueRequest(THREAD))]);
  await after(client.nextRequest(THREAD));
  const [last] = await scope("State");
  expect(valuesOf(await itemsOf((await itemsOf(last))[0]))).toEqual({ 0: "1", 1: "2.0" });
  expect(await after(client.restartRequest({}))).toEqual(["breakpoint", 15]);
  await Promise.all([client.waitForEvent("terminated"), client.continueRequest(THREAD)]);
});

test("from a dump, it gives code that has no file, and stops at the failure", async () => {
  const { node } = await bought(5, SHOP);
  const file = join(scratchFolder(), "shop.devnode");
  await node.dump(file);
  const { client, after } = await startAdapter();
  expect(await after(Promise.all([client.configurationSequence(), client.launch({ file })]))).toEqual(["entry", 4]);
  const [{ source }] = (await client.stackTraceRequest(THREAD)).body.stackFrames;
  expect((await client.sourceRequest({ sourceReference: source.sourceReference })).body.content).toBe(SHOP);
  expect(await after(client.continueRequest(THREAD))).toEqual(["exception", 21, 10]);
  expect((await client.exceptionInfoRequest(THREAD)).body.description).toContain("sold out");
  // The same code in a file of the editor is recognised, however its lines end.
  const path = join(scratchFolder(), "shop.exs");
  writeFileSync(path, `\ufeff${SHOP.replaceAll("\n", " \r\n")}`);
  await client.setBreakpointsRequest({ source: { path }, breakpoints: [{ line: 11 }] });
  expect(await after(client.reverseContinueRequest(THREAD))).toEqual(["breakpoint", 11]);
  expect((await client.stackTraceRequest(THREAD)).body.stackFrames[0].source.path).toBe(path);
});

test("a launch that cannot be says why", async () => {
  const { url } = await (await localNode()).listen();
  const { client } = await startAdapter();
  expect((await errorOf(client.launch({ url }))).message).toBe("No contract has run yet");
  expect((await errorOf(client.launchRequest({ file: "none.devnode" }))).message).toBe("There is no file none.devnode");
});
