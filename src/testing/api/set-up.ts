import type { Account, ContractSource, DeployOptions, Sender, TokenDefinition } from "./account.js";
import type { Contract, ContractTypes, Untyped } from "./contract.js";
import type { DevNode } from "./node.js";
import type { HasAddress } from "./values.js";

/** What a set-up did to the chain of one name. */
export type ContractChange = "deployed" | "upgraded" | "none";

export interface AppliedContract<Types extends ContractTypes = Untyped> extends Contract<Types> {
  readonly change: ContractChange;
}

/** A script's text, filled in; or a module as the arguments of its action `upgrade`. */
export type NewCode = string | { readonly bytecode: string; readonly manifest: object };

/** All but `define`, `file` and `upgrade` are for the first deployment. What the chain holds already counts as paid. */
export interface ContractOptions<Types extends ContractTypes = Untyped> extends Omit<DeployOptions, "seed" | "topUp"> {
  /** Puts other code in place. Without it, the chain's own next transaction does, which needs code with no actions. */
  readonly upgrade?: (contract: Contract<Types>, code: NewCode) => unknown;
}

export interface SetUpTools {
  /** Who pays: account 0, or on a network the chain of your seed. */
  readonly deployer: Sender;
  /** On a network it has no accounts, and refuses every cheat. */
  readonly node: DevNode;
  /** The origin of the network's URL. Absent on a devnode. */
  readonly network?: string;
  /**
   * The address of a name's chain, whether or not anything is on it yet: at an index, or else its genesis.
   *
   * @example const lpToken = addressOf("Pool", 1);
   */
  addressOf(name: string, index?: number): string;
  /**
   * Sees to it that a name's chain has this code: it deploys, upgrades or does nothing.
   *
   * @example const router = await contract("Router", "contracts/router.exs", { uco: 10 });
   */
  contract<Types extends ContractTypes = Untyped>(
    name: string,
    source: ContractSource,
    options?: ContractOptions<Types>,
  ): Promise<AppliedContract<Types>>;
  /**
   * Mints a token as the first transaction of a name's chain, once. Without `recipients`, the deployer gets it all.
   *
   * @example const gold = await token("Gold", { name: "Gold", symbol: "GLD", supply: 1000 });
   */
  token(name: string, definition: TokenDefinition): Promise<HasAddress>;
}

/** What a set-up module exports by default. */
export type SetUpFunction<Result = unknown> = (tools: SetUpTools) => Result | Promise<Result>;

export interface ApplyOptions {
  /** Account 0 if absent. Each deployer has chains of its own under the same names. */
  readonly deployer?: Account;
  /** Puts changed code in place as `setCode` does, whatever the contract allows. */
  readonly replace?: boolean;
}
