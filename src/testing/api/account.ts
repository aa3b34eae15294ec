import type { ArgumentsAnd, Chain, ContractTypes, DeployedContract, Untyped } from "./contract.js";
import type { FailureOptions, Receipt } from "./outcomes.js";
import type { AccountReference, Addressable, AmountInput, Arguments, HasAddress, TokenAmount } from "./values.js";

export interface WasmSource {
  /** The module as its compiler wrote it, or its file. */
  readonly wasm: Uint8Array | string | URL;
  /** The manifest or its file. If absent, it is looked for near the module's file. */
  readonly manifest?: object | string | URL;
}

/** A script's text, a path that ends in `.exs` or `.wasm`, a file's URL, or a WebAssembly module. */
export type ContractSource = string | URL | WasmSource;

export interface Funds {
  readonly uco?: AmountInput;
  readonly tokens?: readonly TokenAmount[];
}

export interface ContentOptions extends FailureOptions {
  /** Text, bytes, or data to be written as JSON. */
  readonly content?: string | Uint8Array | object;
  /** Secrets, each with the keys that may read it, all in hexadecimal. */
  readonly ownerships?: readonly {
    readonly secret: string;
    readonly authorizedKeys: readonly { readonly publicKey: string; readonly encryptedSecretKey: string }[];
  }[];
}

export interface CallOptions extends Funds, ContentOptions {}

export interface TemplateOptions {
  /** Fills in a template: `{ FEE: 0.25 }` stands for its `@FEE`. `{ $file, define }` is another template. */
  readonly define?: object;
}

export interface DeployOptions
  extends CallOptions,
    TemplateOptions,
    Pick<TransactionRequest, "type" | "transfers" | "calls"> {
  /** Names the file that source text came from, for coverage and traces. */
  readonly file?: string | URL;
  /** The seed of the contract's chain, in place of a fresh one. */
  readonly seed?: string;
  /** Counts what the chain of `seed` holds already, and sends only the rest. */
  readonly topUp?: boolean;
}

export interface TransferOptions extends FailureOptions {
  readonly token?: Addressable;
  readonly tokenId?: number;
}

export interface TokenRecipient {
  readonly to: AccountReference;
  readonly amount: AmountInput;
  readonly tokenId?: number;
}

export interface TokenDefinition {
  readonly name?: string;
  readonly symbol?: string;
  /** Non-fungible if there is a `collection`, and otherwise fungible. */
  readonly type?: "fungible" | "non-fungible";
  /** In whole tokens. A non-fungible token has one of each item. */
  readonly supply?: AmountInput;
  readonly decimals?: number;
  /** Lets `resupply` make more. */
  readonly allowMint?: boolean;
  readonly properties?: object;
  /** The items, numbered from 1 unless each has an `id`. */
  readonly collection?: readonly object[];
  readonly recipients?: readonly TokenRecipient[];
}

export interface Token extends HasAddress {
  readonly receipt: Receipt;
}

export interface TransactionRequest extends ContentOptions {
  /** If absent: "contract" with `code`, "transfer" with transfers or calls, and otherwise "data". */
  readonly type?: "transfer" | "data" | "contract" | "token" | "hosting" | "keychain" | "keychain_access";
  readonly transfers?: readonly (TokenRecipient & { readonly token?: Addressable })[];
  readonly calls?: readonly {
    readonly contract: Addressable;
    readonly action?: string | null;
    readonly args?: Arguments;
  }[];
  /** A script for the sender's own chain. */
  readonly code?: string;
}

/** Whatever sends transactions. Each method resolves when all has settled, and throws a `ChainError` if refused. */
export interface Sender extends Chain {
  /**
   * Its chain's address at an index: 0 is its genesis, and 1 its first transaction. It takes a seed to know.
   *
   * @example const tokenToBe = node.account("gold").addressAt(1);
   */
  addressAt(index: number): string;
  /**
   * Sends UCO, or a token.
   *
   * @example await alice.transfer(bob, 2.5); await alice.transfer(bob, 10, { token: gold });
   */
  transfer(to: AccountReference, amount: AmountInput, options?: TransferOptions): Promise<Receipt>;
  /**
   * Makes a token, which the sender holds.
   *
   * @example const gold = await alice.mint({ name: "Gold", symbol: "GLD", supply: 1000 });
   */
  mint(definition: TokenDefinition): Promise<Token>;
  /**
   * Makes more of a token that the sender minted with `allowMint`.
   *
   * @example await alice.resupply(gold, 500);
   */
  resupply(token: Addressable, amount: AmountInput): Promise<Receipt>;
  /**
   * Deploys a contract on a fresh chain, which is left holding `uco` and `tokens`.
   *
   * @example const poll = await alice.deploy<Poll>(new URL("poll.exs", import.meta.url), { uco: 100 });
   */
  deploy<Types extends ContractTypes = Untyped>(
    source: ContractSource,
    options?: DeployOptions,
  ): Promise<DeployedContract<Types>>;
  /**
   * Calls a contract's action; `null` calls the one that has no name.
   *
   * @example const receipt = await bob.call(poll, "vote", ["yes"], { uco: 2 });
   */
  call<Types extends ContractTypes = Untyped, Name extends (keyof Types["actions"] & string) | null = null>(
    contract: string | (HasAddress & { readonly "~types"?: Types }),
    action: Name,
    ...rest: ArgumentsAnd<Name extends keyof Types["actions"] ? Types["actions"][Name] : [], CallOptions>
  ): Promise<Receipt>;
  /**
   * Sends any transaction.
   *
   * @example await alice.send({ transfers: [{ to: bob, amount: 1 }], calls: [{ contract: poll, action: "close" }] });
   */
  send(transaction: TransactionRequest): Promise<Receipt>;
}

export interface Account extends Sender {
  /** As the SDK takes it. */
  readonly seed: string;
}
