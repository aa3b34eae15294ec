import type { Account, Sender } from "./account.js";
import type { Contract, ContractTypes, Untyped } from "./contract.js";
import type { ChainControls, TimeControls } from "./controls.js";
import type { CoverageControls } from "./coverage.js";
import type { Inspection } from "./inspection.js";
import type { MockControls } from "./mocks.js";
import type { FailureOptions, Receipt } from "./outcomes.js";
import type { AppliedContract, ApplyOptions, SetUpFunction } from "./set-up.js";
import type { AccountReference, Addressable, AmountInput, Time } from "./values.js";
import type { WalletControls } from "./wallet.js";

export interface DevNodeOptions extends FailureOptions {
  /** When the chain starts. If absent, 2025-01-01T00:00:00Z on a manual clock, and now on a running one. */
  readonly time?: Time;
  /** Manual if absent. */
  readonly clock?: "manual" | "running";
  /** How many accounts; 10 if absent. */
  readonly prefunded?: number;
  /** The UCO of each; 1,000,000 if absent. */
  readonly balance?: AmountInput;
  /** A BIP-39 phrase to derive the accounts from. */
  readonly mnemonic?: string;
  /** Refuses every form that the real node refuses. */
  readonly strict?: boolean;
  /** "flat", the default, is 1 UCO a transaction. */
  readonly fee?: "flat" | "none";
  /** False keeps transactions in the pool until `emit`. */
  readonly autoEmit?: boolean;
  /** False forbids contracts' HTTP requests that no mock answers. */
  readonly httpNetwork?: boolean;
  /** The steps that one run of a script may take; 120 million by default. */
  readonly maxSteps?: number;
  /** Counts the lines and branches that scripts run. */
  readonly coverage?: boolean;
  /** A file that keeps the chain, opened if it exists. Without one, the chain is in memory. */
  readonly file?: string | URL;
  /** A dump to start from, in memory. The file is only read, so any number of nodes may start from it at once. */
  readonly from?: string | URL;
  /** Starts from a live network, whose chains are read when they are first touched. Nothing is sent to it. */
  readonly fork?: ForkOptions;
}

export interface ForkOptions {
  /** A node of that network. */
  readonly url: string | URL;
  /** Sent with every request, as for a private node. They are never printed or stored. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The instant to start from; the network's present if absent. */
  readonly time?: Time;
  /** In place of `time`: a transaction of the network, which the fork starts just before. */
  readonly before?: string | { readonly address: string };
  /** The folder that keeps the network's answers. If absent, data/devnode/.fork-cache when there is a `time` or `before`. */
  readonly cache?: string | URL;
}

export interface ListenOptions {
  /** A free one if absent. */
  readonly port?: number;
  /** 127.0.0.1 if absent. */
  readonly host?: string;
  /** Serves the dev wallet too: on this port, or with `true` on a free one. */
  readonly wallet?: boolean | number;
  /** Web pages from elsewhere that may use the node, as "https://app.example". */
  readonly allowOrigins?: readonly string[];
  /** Other host names to answer to. */
  readonly allowHosts?: readonly string[];
}

export interface Endpoints {
  /** The node API, the control API and the dashboard. */
  readonly url: string;
  readonly walletUrl?: string;
}

type Five = [Account, Account, Account, Account, Account];

export interface DevNode
  extends TimeControls,
    ChainControls,
    Inspection,
    MockControls,
    CoverageControls,
    WalletControls,
    AsyncDisposable {
  /** The prefunded accounts whose seeds the node has: ten, unless it was told otherwise. */
  readonly accounts: readonly [...Five, ...Five, ...Account[]];
  /**
   * The account of any seed. A new one holds nothing.
   *
   * @example const carol = node.account("carol"); await node.setBalance(carol, 50);
   */
  account(seed: string, options?: { readonly curve?: "ed25519" | "P256" | "secp256k1" }): Account;
  /**
   * Sends as any address, without its seed. That address pays, and its own chain does not grow.
   *
   * @example await node.impersonate(owner).call(vault, "withdraw");
   */
  impersonate(address: AccountReference): Sender;
  /**
   * The contract at an address, whoever deployed it.
   *
   * @example await node.contract<Poll>(address).read("tally");
   */
  contract<Types extends ContractTypes = Untyped>(address: Addressable): Contract<Types>;
  /**
   * Submits a signed transaction: one built with the SDK, or its JSON-RPC form as an object or as text.
   *
   * @example await node.submit(transaction.build(seed, 0).originSign(Utils.originPrivateKey));
   */
  submit(transaction: object | string, options?: FailureOptions): Promise<Receipt>;
  /**
   * Runs a set-up, and gives what it returned. Paths start at its file, or for a function in the working folder.
   *
   * @example const { router } = await node.apply("deploy.mjs");
   */
  apply<Result = Record<string, AppliedContract>>(
    setUp: string | URL | SetUpFunction<Result>,
    options?: ApplyOptions,
  ): Promise<Result>;
  /**
   * Makes a loader that runs `setUp` once, and after that reverts to the chain that it left and gives what it gave.
   * Each fixture is set up on the chain as it was when this node's first fixture was loaded. If a test went
   * back to before that chain and so lost it, loading throws `fixture_base_lost`.
   *
   * @example
   * const withPoll = node.fixture(() => alice.deploy(source, { uco: 100 }));
   * test("starts empty", async () => expect(await (await withPoll()).state()).toEqual({}));
   */
  fixture<Result>(setUp: (node: DevNode) => Result | Promise<Result>): () => Promise<Result>;
  /**
   * Writes the chain, with its history and time, as one file for `devnode load` or the `from` option.
   *
   * @example await node.dump("seeded.devnode");
   */
  dump(file: string | URL): Promise<void>;
  /**
   * Serves the node to other clients until `close`. A node that listens already gives the URLs that it has.
   *
   * @example const { url, walletUrl } = await node.listen({ wallet: true });
   */
  listen(options?: ListenOptions): Promise<Endpoints>;
  /**
   * Closes the ports, the timers and the chain. A node that was reached by `connect` runs on.
   *
   * @example afterAll(() => node.close());
   */
  close(): Promise<void>;
}
