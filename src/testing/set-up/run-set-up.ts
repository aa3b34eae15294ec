import { DevnodeError } from "../../support/errors.js";
import type { Sender, TokenDefinition } from "../api/account.js";
import type { DevNode } from "../api/node.js";
import type { ApplyOptions, SetUpFunction, SetUpTools } from "../api/set-up.js";
import { AccountHandle } from "../handles/account.js";
import { type ChainHandle, sessionOf } from "../handles/chain-handle.js";
import { contentParameters, tokenContent } from "../inputs/drafts.js";
import { expected, Handle, known } from "../inputs/inputs.js";
import { toReceipt } from "../outputs/outcomes.js";
import { loadSetUp, type SetUp } from "./load-set-up.js";
import { seedOfName } from "./named-chains.js";
import { type NamedChain, type Placing, placeContract } from "./place-contract.js";

/** Where a set-up runs, and who follows it. */
export interface Setting extends Omit<Placing, "folder"> {
  readonly node: DevNode;
  readonly network?: string;
  seedOf(name: string): string;
}

/** The setting of a devnode, on which an account pays. */
export function localSetting(node: DevNode, options?: ApplyOptions): Setting {
  const { deployer = node.accounts[0], replace } = known(options, ["deployer", "replace"]);
  if (typeof deployer?.seed !== "string") throw expected("a deployer whose seed is known", deployer);
  return { node, deployer, replace, seedOf: (name) => seedOfName(deployer.seed, name) };
}

/** `node.apply`. */
export async function applySetUp(node: DevNode, given: string | URL | SetUpFunction, options?: ApplyOptions) {
  return await runSetUp(await loadSetUp(given), localSetting(node, options));
}

/** A set-up may throw anything, even `undefined`. */
export interface Failed {
  readonly error: unknown;
}

export const failureOf = (work: Promise<unknown>): Promise<Failed | undefined> =>
  work.then(
    () => undefined,
    (error: unknown) => ({ error }),
  );

/** Gives what the set-up returned. */
export async function runSetUp({ run, folder }: SetUp, setting: Setting): Promise<unknown> {
  const { node, deployer, network, seedOf } = setting;
  const taken = new Set<string>();
  const running = new Set<Promise<unknown>>();

  function accountOf(name: string) {
    if (typeof name !== "string" || name.trim() === "") throw expected("a chain's name", name);
    return node.account(seedOf(name));
  }

  /** Two steps on one chain would undo each other in every run. */
  function step<Result>(name: string, work: (chain: NamedChain) => Promise<Result>): Promise<Result> {
    const result: Promise<Result> = (async () => {
      const { address, seed } = accountOf(name);
      if (taken.has(address)) throw new DevnodeError("duplicate_name", `The set-up uses the name "${name}" twice`);
      if (address === deployer.address)
        throw new DevnodeError("duplicate_name", `"${name}" is the deployer's own chain, so it can hold nothing else`);
      taken.add(address);
      return await work({ name, address, seed });
    })().finally(() => running.delete(result));
    running.add(result);
    return result;
  }

  const addressOf = (name: string, index = 0) => accountOf(name).addressAt(index);
  const tools: SetUpTools = {
    node,
    deployer,
    network,
    addressOf,
    contract: (name, source, options) =>
      step(name, (chain) => placeContract(chain, source, options, { ...setting, folder })),
    token: (name, definition) =>
      step(name, async (chain) => {
        await mintOnce(setting, chain, definition);
        return new Handle(addressOf(name, 1));
      }),
  };

  // Each step needs the one before it on the chain.
  const { autoEmit } = await node.status();
  if (!autoEmit) await node.setAutoEmit(true, { allowFailures: true });
  try {
    const result = await run(tools);
    // A step may lack its `await`.
    await Promise.all(running);
    return result;
  } finally {
    await Promise.allSettled(running);
    if (!autoEmit) await node.setAutoEmit(false);
  }
}

async function mintOnce({ node, deployer }: Setting, { name, address, seed }: NamedChain, definition: TokenDefinition) {
  const { length } = await node.chain(address);
  if (length > 0) {
    const [first] = (await node.transactions(address, { cursor: 2 })).items;
    if (first?.type === "token") return;
    throw new DevnodeError("name_taken", `The chain "${name}" starts with a ${first?.type} transaction, not a token`);
  }
  const session = sessionOf(deployer as Sender & ChainHandle);
  const content = tokenContent(session, {
    ...definition,
    recipients: definition?.recipients ?? allTo(deployer, definition),
  });
  const parameters = { ...contentParameters({ content }), contract_seed: seed, type: "token", top_up: true } as const;
  toReceipt(
    session,
    await session.invoke("deploy", { ...AccountHandle.signerOf(deployer), ...parameters, source: "" }),
    {},
  );
}

function allTo(to: Sender, { collection, supply = 1, type }: TokenDefinition = {}) {
  if (!collection) return [{ to, amount: supply, tokenId: type === "non-fungible" ? 1 : undefined }];
  return collection.map((item, at) => ({ to, amount: 1, tokenId: (item as { id?: number }).id ?? at + 1 }));
}
