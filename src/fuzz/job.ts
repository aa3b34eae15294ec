import { fromUnits, parseAmount } from "../protocol/amount.js";
import { parseJson } from "../protocol/value/parse-json.js";
import type { ValueMap } from "../protocol/value/value.js";
import { JS_MODULE_EXTENSION } from "../support/import-module.js";
import type { DevNode } from "../testing/api/node.js";
import { readCodeFile } from "../testing/inputs/read-code.js";
import { loadSetUp } from "../testing/set-up/load-set-up.js";
import type { FuzzOptions } from "./api.js";
import { literal, type Opening } from "./report/test-source.js";
import { cluesIn } from "./world/source-clues.js";

/** What the command fuzzes. It is plain data, so that each thread can set it up for itself. */
export interface Job extends Pick<FuzzOptions, "node" | "exclude" | "failOn" | "ignore"> {
  /** A contract, or a set-up module. */
  readonly file: string;
  readonly manifest?: string;
  readonly uco: string;
  readonly content?: string;
  /** A template's values, as JSON. */
  readonly define: string;
  readonly senders: readonly string[];
}

const HOLDERS = 3;
const TOKENS_EACH = 1_000_000;
const UCO_OF_A_SENDER = 1_000_000;
const FUNGIBLE = ["gold", "silver"];

/** One thing that the set-up does, and the same as a line of a test. */
interface Deed {
  readonly line: string;
  run(node: DevNode, fixture: Record<string, unknown>): Promise<unknown>;
}

function minting(name: string): Deed {
  const supply = HOLDERS * TOKENS_EACH;
  return {
    line: `const ${name} = await accounts[0].mint({ name: "${name}", supply: ${supply}, recipients: accounts.slice(1, ${HOLDERS}).map((to) => ({ to, amount: ${TOKENS_EACH} })) });`,
    async run({ accounts }, fixture) {
      const recipients = accounts.slice(1, HOLDERS).map((to) => ({ to, amount: TOKENS_EACH }));
      fixture[name] = await accounts[0].mint({ name, supply, recipients });
    },
  };
}

const COLLECTION: Deed = {
  line: `const cards = await accounts[0].mint({ name: "cards", collection: [{}, {}, {}], recipients: [1, 2].map((at) => ({ to: accounts[at], amount: 1, tokenId: at + 1 })) });`,
  async run({ accounts }, fixture) {
    const recipients = [accounts[1], accounts[2]].map((to, at) => ({ to, amount: 1, tokenId: at + 2 }));
    fixture.cards = await accounts[0].mint({ name: "cards", collection: [{}, {}, {}], recipients });
  },
};

/** The accounts get some of each address in the source, in case it is a token's. */
function supplying(token: string): Deed {
  return {
    line: `for (const holder of accounts.slice(0, ${HOLDERS})) await node.setBalance(holder, ${TOKENS_EACH}, { token: "${token}" });`,
    async run(node) {
      if (node.accounts.some(({ address }) => address === token)) return;
      for (const holder of node.accounts.slice(0, HOLDERS)) await node.setBalance(holder, TOKENS_EACH, { token });
    },
  };
}

const funding = (sender: string): Deed => ({
  line: `await node.setBalance("${sender}", ${UCO_OF_A_SENDER});`,
  run: (node) => node.setBalance(sender, UCO_OF_A_SENDER),
});

function deploying({ file, manifest, uco, content }: Job, define: ValueMap): Deed {
  const source = manifest === undefined ? file : { wasm: file, manifest };
  const options = [
    ...(parseAmount(uco) > 0n ? [`uco: ${fromUnits(parseAmount(uco))}`] : []),
    ...(content === undefined ? [] : [`content: ${JSON.stringify(content)}`]),
    ...(define.size > 0 ? [`define: ${literal(define)}`] : []),
  ];
  // The library takes a text for a path only by its extension.
  const isPath = manifest !== undefined || /^(?!file:).*\.(exs|aesc|wasm)$/i.test(file);
  const given = [
    isPath ? JSON.stringify(source) : `pathToFileURL(${JSON.stringify(file)})`,
    ...(options.length > 0 ? [`{ ${options.join(", ")} }`] : []),
  ];
  return {
    line: `const contract = await accounts[0].deploy(${given.join(", ")});`,
    async run({ accounts }, fixture) {
      const code = readCodeFile(file, manifest);
      const options = { uco, content, ...(define.size > 0 && { define }) };
      fixture.contract = await ("source" in code
        ? accounts[0].deploy(code.source, { ...options, file })
        : accounts[0].deploy(source, options));
    },
  };
}

async function runAll(deeds: readonly Deed[], node: DevNode, fixture: Record<string, unknown>) {
  for (const deed of deeds) await deed.run(node, fixture);
  return fixture;
}

/** Deploys one file, and gives the accounts tokens if it looks at any. */
function contractSetUp(job: Job) {
  const code = readCodeFile(job.file, job.manifest);
  const { usesTokens, addresses } = cluesIn("source" in code ? `${code.source}\n${job.define}` : "");
  const deeds = [
    deploying(job, parseJson(job.define) as ValueMap),
    ...(usesTokens ? [...FUNGIBLE.map(minting), COLLECTION, ...addresses.map(supplying)] : []),
    ...job.senders.map(funding),
  ];
  const given = { setUp: (node: DevNode) => runAll(deeds, node, {}) };
  return { given, opening: { lines: deeds.map(({ line }) => line), hasVariables: true } };
}

/** Applies a project's set-up module, which may export what to check. */
async function moduleSetUp({ file, senders }: Job) {
  const { invariants, transitions, steps } = (await loadSetUp(file)).exports as Partial<FuzzOptions>;
  const deeds = senders.map(funding);
  async function setUp(node: DevNode) {
    const fixture = await node.apply(file);
    await runAll(deeds, node, {});
    return fixture;
  }
  const exported = Object.entries({ invariants, transitions, steps }).flatMap(([name, each]) => (each ? name : []));
  const path = JSON.stringify(file);
  const lines = [
    ...(exported.length > 0 ? [`const { ${exported.join(", ")} } = await import(pathToFileURL(${path}));`] : []),
    `const fixture = await node.apply(${path});`,
    ...deeds.map(({ line }) => line),
  ];
  return { given: { setUp, invariants, transitions, steps }, opening: { lines, hasVariables: false } };
}

/** A whole project is searched, whichever of its contracts its module returns. */
export async function prepare(job: Job): Promise<{ options: FuzzOptions; opening: Opening; callsAll: boolean }> {
  const { file, senders, node, exclude, failOn, ignore } = job;
  const callsAll = JS_MODULE_EXTENSION.test(file);
  const { given, opening } = callsAll ? await moduleSetUp(job) : contractSetUp(job);
  return { options: { ...given, senders, node, exclude, failOn, ignore }, opening, callsAll };
}
