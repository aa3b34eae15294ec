import { fork } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, onTestFinished, test } from "vitest";
import { SHOP, SHOP_FILE } from "../replay/setting.js";
import { COMMAND } from "../support/command.js";
import { action, scratchFolder, source } from "../support/engine.js";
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
  /** As an editor starts, with its own `initialize`. */
  async function begin(launch, { initialize = {}, request = "launch", breakpoints } = {}) {
    await client.initializeRequest({ adapterID: "archethic", ...initialize });
    await Promise.all([client.waitForEvent("initialized"), client.send(request, launch)]);
    const reply = breakpoints && (await client.setBreakpointsRequest(breakpoints));
    return { done: () => client.configurationDoneRequest(), breakpoints: reply?.body.breakpoints };
  }
  return { client, after, begin, itemsOf, scope };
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
  const [{ source: copy }] = (await client.stackTraceRequest(THREAD)).body.stackFrames;
  expect((await client.sourceRequest({ sourceReference: copy.sourceReference })).body.content).toBe(SHOP);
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

test("it takes a contract's name, a condition, paths as URIs and lines from 0, and attaches as it launches", async () => {
  const { url } = await (await bought(3, SHOP_FILE)).node.listen();
  const { client, after, begin, scope } = await startAdapter();
  const path = pathToFileURL(SHOP_FILE).href;
  const { done, breakpoints } = await begin(
    { address: "shop", url },
    {
      request: "attach",
      initialize: { pathFormat: "uri", linesStartAt1: false },
      breakpoints: {
        source: { path },
        breakpoints: [
          { line: 18, condition: "item == 2" },
          { line: 7, condition: "1 +" },
        ],
      },
    },
  );
  expect(breakpoints).toMatchObject([{ verified: true }, { verified: false, message: expect.stringContaining("1 +") }]);
  expect(await after(done())).toEqual(["breakpoint", 18, 9]);
  expect(valuesOf(await scope("Variables"))).toEqual({ item: "2" });
  const { body } = await client.stackTraceRequest({ ...THREAD, startFrame: 1, levels: 1 });
  expect(body).toMatchObject({ totalFrames: 2, stackFrames: [{ id: 1, source: { path } }] });
  expect((await client.evaluateRequest({ expression: "1..count", frameId: 1, context: "hover" })).body.result).toBe(
    "3",
  );
  expect(
    (await errorOf(client.setVariableRequest({ variablesReference: 1, name: "item", value: "1" }))).message,
  ).toContain("does not take");
});

test("a breakpoint in a twin of the file that ran does not hold", async () => {
  const { url } = await (await bought(1, SHOP_FILE)).node.listen();
  const path = join(scratchFolder(), "twin.exs");
  copyFileSync(SHOP_FILE, path);
  const { begin } = await startAdapter();
  const { breakpoints } = await begin({ url }, { breakpoints: { source: { path }, lines: [8] } });
  expect(breakpoints).toMatchObject([{ verified: false }]);
});

test("without debugging it runs to the end, and tells of a refused transaction", async () => {
  const node = await localNode();
  const [alice] = node.accounts;
  const code = source(action("pay()", "log(1)", `Contract.add_uco_transfer(to: 0x${alice.address}, amount: 9)`));
  await errorOf(alice.call(await alice.deploy(code, { uco: 1 }), "pay"));
  const { client, begin } = await startAdapter();
  const events = [];
  for (const name of ["output", "stopped", "exited"]) client.on(name, ({ body }) => events.push(body.output ?? body));
  const { done } = await begin({ url: (await node.listen()).url, noDebug: true });
  await Promise.all([client.waitForEvent("terminated"), done()]);
  expect(events).toEqual([
    expect.stringContaining("but its transaction was refused"),
    "1\n",
    expect.stringMatching(/^REFUSED transfer/),
    expect.stringContaining("not enough funds"),
    { exitCode: 1 },
  ]);
});

test.each([true, false])("it shows and finds every key of a state, with paging: %s", async (supportsVariablePaging) => {
  const node = await localNode();
  const contract = await node.accounts[0].deploy(source(action("go()", "1")));
  const holders = Object.fromEntries(Array.from({ length: 1200 }, (_, at) => [`h${1000 + at}`, at]));
  await node.setState(contract, { ...holders, book: holders, feeds: { "UCO.USD": [7] }, "a b": 1 });
  await node.accounts[0].call(contract, "go");
  const { client, after, begin, itemsOf } = await startAdapter();
  await after((await begin({ url: (await node.listen()).url }, { initialize: { supportsVariablePaging } })).done());
  const state = (await client.scopesRequest({ frameId: 0 })).body.scopes[1];
  expect(state.indexedVariables).toBe(supportsVariablePaging ? 1203 : undefined);
  expect(await itemsOf(state)).toHaveLength(1203);
  expect((await client.variablesRequest({ ...state, start: 1202, count: 100 })).body.variables).toMatchObject([
    { name: "h2199" },
  ]);
  const watch = async (expression) => (await client.evaluateRequest({ expression, frameId: 0 })).body;
  const found = await Promise.all(['book["h2150"]', "h2199", 'feeds["UCO.USD"][0]', 'State.get("a b")'].map(watch));
  expect(found.map(({ result }) => result)).toEqual(["1150", "1199", "7", "1"]);
  expect(await itemsOf(await watch("book"))).toHaveLength(1200);
});

test("after a revert, it does not step into the run that took its number", async () => {
  const node = await localNode();
  const [alice] = node.accounts;
  const shop = await alice.deploy(SHOP);
  const start = await node.snapshot();
  await alice.call(shop, "buy", [1]);
  const { client, after, begin } = await startAdapter();
  await after((await begin({ url: (await node.listen()).url })).done());
  await node.revert(start);
  await alice.call(shop, "buy", [2]);
  for (const request of [client.nextRequest(THREAD), client.evaluateRequest({ expression: "count" })].map(errorOf))
    expect((await request).message).toMatch(/^Run \d+ is gone/);
});

test("it starts under `node -e`, as VS Code forks a program, and takes --stdio", async () => {
  const execArgv = ["-e", "require(process.argv[1])"];
  const child = fork(COMMAND, ["dap", "--stdio"], { execArgv, silent: true });
  onTestFinished(() => child.kill());
  const request = JSON.stringify({ seq: 1, type: "request", command: "initialize", arguments: {} });
  child.stdin.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
  const [reply] = await Promise.race([once(child.stdout, "data"), once(child.stderr, "data")]);
  expect(String(reply)).toContain('"success":true');
});
