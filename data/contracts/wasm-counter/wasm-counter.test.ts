// Shows a WebAssembly contract, compiled from AssemblyScript in memory. The library treats it like any other.
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";

const node = await portableNode();
const [alice, bob] = node.accounts;

async function compile() {
  const baseDir = fileURLToPath(new URL(".", import.meta.url));
  let wasm: Uint8Array = new Uint8Array();
  const { error, stderr } = await asc.main(["--baseDir", baseDir, "--config", `${baseDir}asconfig.json`], {
    writeFile(_name, contents) {
      wasm = contents as Uint8Array;
    },
  });
  if (error) throw new Error(stderr.toString());
  return wasm;
}

// The contract pays for its own nightly run, so it needs funds.
const withCounter = node.fixture(async () =>
  alice.deploy({ wasm: await compile(), manifest: new URL("manifest.json", import.meta.url) }, { uco: 2 }),
);

test("counts, logs and remembers who called", async () => {
  const counter = await withCounter();
  expect(await counter.state()).toEqual({ count: 0, lastCaller: null });

  await alice.call(counter, "increment", { by: 2 });
  const { logs } = await bob.call(counter, "increment", { by: 3 });

  expect(logs).toMatchObject([{ message: "count is now 5" }]);
  expect(await counter.read("count")).toBe(2 + 3);
  expect(await counter.state()).toMatchObject({ lastCaller: bob.address });
});

test("a failed assertion refuses the call", async () => {
  const counter = await withCounter();

  await expect(bob.call(counter, "increment", { by: 101 })).toThrowCode("call_refused", "by must be from 1 to 100");
  expect(await counter.read("count")).toBe(0);
});

test("goes back to zero at midnight, for as long as it can pay", async () => {
  const counter = await withCounter();
  for (const night of ["2030-01-02T00:00:00Z", "2030-01-03T00:00:00Z"]) {
    await bob.call(counter, "increment", { by: 7 });
    await expect(() => node.advanceTo(night)).toChangeBalances([[counter, -1]]);
    expect(await counter.read("count")).toBe(0);
  }

  await bob.call(counter, "increment", { by: 7 });
  await node.advanceTime("1d");

  expect(await counter.read("count")).toBe(7);
});
