import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { action, scratchFolder, source } from "../support/engine.js";

export const UPDATE_CODE = `condition triggered_by: transaction, on: update_code(code), as: [
  previous_public_key: Chain.get_genesis_address(Chain.get_previous_address()) == @OWNER
]
actions triggered_by: transaction, on: update_code(code) do
  Contract.set_type("contract")
  Contract.set_code(code)
end`;

export const ADD = action("add(n)", 'State.set("count", State.get("count", 0) + n)', 'State.set("at", Time.now())');
export const COUNT = 'export fun count() do\n  State.get("count", 0)\nend';
export const versionFunction = (version) => `export fun version() do\n  ${version}\nend`;
export const counter = (version) => source("@UPDATE", ADD, COUNT, versionFunction(version));
export const registry = (version) => source("export fun counter() do\n  @COUNTER\nend", versionFunction(version));

const SET_UP = `export default async function ({ deployer, addressOf, contract, token }) {
  const registry = await contract("Registry", "contracts/registry.exs", { define: { COUNTER: addressOf("Counter") } });
  const counter = await contract("Counter", "contracts/counter.exs", {
    uco: 10,
    define: { UPDATE: { $file: "contracts/update.exs", define: { OWNER: deployer } } },
    upgrade: (counter, code) => deployer.call(counter, "update_code", [code]),
  });
  if ((await counter.read("count")) === 0) await deployer.call(counter, "add", [5]);
  const gold = await token("Gold", { name: "Gold", symbol: "GLD", supply: 1000 });
  return { registry, counter, gold };
}
`;

/** A folder with a set-up of two contracts, a guarded call and a token. */
export function project(files = {}, cwd = scratchFolder()) {
  function write(name, text) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const all = {
    "deploy.mjs": SET_UP,
    "contracts/registry.exs": registry(1),
    "contracts/counter.exs": counter(1),
    "contracts/update.exs": UPDATE_CODE,
    ...files,
  };
  for (const [name, text] of Object.entries(all)) write(name, text);
  return { cwd, write, file: join(cwd, "deploy.mjs") };
}
