import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";
import { expect, test } from "vitest";
import { fuzz } from "../../../src/index.js";

const EXAMPLE = "data/contracts/wasm-counter";

/** The example counter, with more checks at the start of `increment`. */
async function counterWith(checks) {
  const entry = resolve(EXAMPLE, "assembly/index.ts");
  const source = readFileSync(entry, "utf8").replace("  const by =", `${checks}\n  const by =`);
  let wasm = new Uint8Array();
  const { error, stderr } = await asc.main(["--baseDir", EXAMPLE, "--config", resolve(EXAMPLE, "asconfig.json")], {
    readFile(name, folder) {
      const file = resolve(folder, name);
      return file === entry ? source : readFile(file, "utf8").catch(() => null);
    },
    writeFile(_name, contents) {
      wasm = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  const setUp = async (node) => ({
    counter: await node.accounts[0].deploy({ wasm, manifest: `${EXAMPLE}/manifest.json` }, { uco: 10_000 }),
  });
  return { setUp, seed: 1, saveIn: false };
}

const ONLY_ONCE = 'assert(context.get("state").get("count").toU64() == 0, "taken");';
const NEEDS_UCO = `assert(context.get("transaction").get("data").get("ledger").get("uco").text.includes("amount"), "pay");`;

test("a module is fuzzed by its manifest and its state", async () => {
  const invariants = { low: async ({ counter }) => (await counter.read("count")) < 200 };
  const report = await fuzz({ ...(await counterWith("")), invariants, runs: 5 });

  expect(report.findings[0].steps.map(({ args }) => args)).toEqual([[100], [100]]);
  expect(report.warnings.join()).toContain("counter is WebAssembly");
});

test("a module strands funds only if they change its answer", async () => {
  const kinds = async (checks) =>
    (await fuzz({ ...(await counterWith(checks)), runs: 10 })).findings.map(({ kind }) => kind);

  expect(await kinds(ONLY_ONCE + NEEDS_UCO)).toEqual(["funds_stranded"]);
  expect(await kinds(ONLY_ONCE)).toEqual([]);
});
