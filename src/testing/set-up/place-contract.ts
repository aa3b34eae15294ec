import { resolve } from "node:path";
import type { Address } from "../../protocol/address.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { DevnodeError } from "../../support/errors.js";
import type { ContractSource, Sender } from "../api/account.js";
import type { Contract, ContractTypes } from "../api/contract.js";
import type { AppliedContract, ContractChange, ContractOptions, NewCode } from "../api/set-up.js";
import { DEPLOY_OPTIONS } from "../handles/account.js";
import { type ChainHandle, sessionOf } from "../handles/chain-handle.js";
import { contractAt } from "../handles/contract.js";
import { expected, known, toFileName, toPath } from "../inputs/inputs.js";
import { codeParameters, readCode, sourceFrom } from "../inputs/read-code.js";
import { readDefine } from "../inputs/read-define.js";
import { toReceipt } from "../outputs/outcomes.js";
import { plain } from "../outputs/outputs.js";

export interface NamedChain {
  readonly name: string;
  readonly address: Address;
  readonly seed: string;
}

export type CodeParameters = ReturnType<typeof codeParameters>;

/** A contract that has other code than the set-up gives it. */
export interface Upgrade {
  readonly chain: NamedChain;
  readonly contract: Contract;
  readonly code: NewCode;
  /** The set-up's own way to put code in place, if it has one. */
  readonly through?: (code: NewCode) => Promise<unknown>;
  /** False if that way gets the code from elsewhere, as from a factory. */
  readonly takesCode: boolean;
}

export interface Placing {
  readonly deployer: Sender;
  readonly folder: string;
  readonly replace?: boolean;
  /** Before a contract's files are read. `read` reads them as they are when it is called. */
  onCode?(name: string, read: () => CodeParameters): void;
  /** Must call `perform`. */
  aroundUpgrade?(upgrade: Upgrade, perform: () => Promise<void>): Promise<void>;
  onPlaced?(
    chain: NamedChain,
    placed: { change: ContractChange; file?: string; warnings: readonly Diagnostic[] },
  ): void;
}

const OPTIONS = [...DEPLOY_OPTIONS, "upgrade"] as const;

/** `contract()` of a set-up. What the chain has decides all that it does. */
export async function placeContract<Types extends ContractTypes>(
  chain: NamedChain,
  given: ContractSource,
  options: ContractOptions<Types> | undefined,
  placing: Placing,
): Promise<AppliedContract<Types>> {
  const { name, address, seed } = chain;
  const { deployer, folder, replace, aroundUpgrade = (_, perform) => perform() } = placing;
  const { upgrade, define: values, file: label, ...first } = known(options, OPTIONS);
  if (upgrade !== undefined && typeof upgrade !== "function") throw expected("upgrade to be a function", upgrade);
  const session = sessionOf(deployer as Sender & ChainHandle);
  const source = sourceFrom(folder, given);
  const file = label === undefined ? label : toFileName(resolve(folder, toPath(label)));
  const read = () =>
    codeParameters({ ...readCode(source), ...(file && { file }) }, values && readDefine(values, folder));
  placing.onCode?.(name, read);
  const parameters = read();
  const match = () => session.invoke("match_code", { ...parameters, contract: address });
  const found = await match();
  const contract = contractAt<Types>(session, address);
  const own = { seed, topUp: true, file, define: parameters.define };
  const warnings: Diagnostic[] = [];

  async function upgradeInPlace(): Promise<void> {
    const code: NewCode = found.source ?? plain(found.module as { bytecode: string; manifest: object });
    const through = upgrade && (async (code: NewCode) => await upgrade(contract, code));
    await aroundUpgrade(
      {
        chain,
        contract: contract as Contract,
        code,
        through,
        takesCode: upgrade?.length !== 1 && upgrade?.length !== 0,
      },
      async () => {
        if (!through) return void (await deployer.deploy(source, { ...own, ...keptBy(first) }));
        await through(code);
        if ((await match()).match === "same") return;
        const message = `The upgrade of ${name} ran, but its chain does not have the new code. Is an await missing, or does the action not set it?`;
        throw new DevnodeError("not_upgraded", message);
      },
    );
  }

  let change: ContractChange = found.match === "same" ? "none" : found.match === "none" ? "deployed" : "upgraded";
  if (change === "deployed") await deployer.deploy(source, { ...first, ...own });
  else if (change === "upgraded" && replace)
    toReceipt(session, await session.invoke("set_code", { ...parameters, contract: address }), first);
  else if (change === "upgraded" && (upgrade || found.owner_may_continue)) await upgradeInPlace();
  else if (found.match === "other") throw cannotUpgrade(name);
  else if (found.match === "layout") {
    change = "none";
    const message = `${name} has this code but for its comments or layout, and no upgrade, so it is left as it is`;
    warnings.push({ severity: "warning", code: "layout-differs", message });
  }
  session.nameContract(address, found.file ?? name);
  placing.onPlaced?.(chain, { change, file: found.file, warnings });
  return Object.assign(contract, { change });
}

/** What a chain's own next transaction says again. A token's definition would mint another. */
function keptBy({ type, content, ownerships, allowFailures }: ContractOptions) {
  return { content: type === "token" ? undefined : content, ownerships, allowFailures };
}

function cannotUpgrade(name: string): DevnodeError {
  const message = `${name} has other code, with actions, so only one of them can replace it. Give it an upgrade, as in:
  upgrade: (contract, code) => deployer.call(contract, "update_code", [code])
If it has no such action, deploy the new code under another name. On a devnode, --watch or { replace: true } swaps it anyway.`;
  return new DevnodeError("not_upgradable", message);
}
