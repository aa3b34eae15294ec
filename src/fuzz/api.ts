import type { Account } from "../testing/api/account.js";
import type { DevNode, DevNodeOptions } from "../testing/api/node.js";
import type { Addressable, Duration, Value } from "../testing/api/values.js";

/** Where a hand-written step gets its values, so that the fuzzer can vary, shrink and repeat them. */
export interface Draw {
  /** A whole number. Both ends count. */
  integer(least: number, most: number): number;
  /** A number with up to 8 decimal places. */
  amount(least: number, most: number): number;
  /** One of the items. A report has the earliest that still fails. */
  pick<Item>(items: readonly Item[]): Item;
  /** One of the node's first three accounts. */
  account(): Account;
}

/** A step as a transition sees it. `sender` is absent for a jump and a price. */
export type TransitionStep = { readonly sender?: string } & Exclude<PlainStep, { kind: "race" | "bundle" }>;

/** What must hold of each step, given a value before it and after it. */
export interface Transition<Fixture = unknown> {
  observe(fixture: Fixture, node: DevNode): unknown;
  /** It is broken if it gives false or throws. */
  holds(before: unknown, after: unknown, step: TransitionStep, fixture: Fixture): unknown;
}

export interface FuzzOptions<Fixture = unknown> {
  /** Runs once, on a fresh node. The contracts in what it gives are called; if there are none, all on the chain are. */
  setUp(node: DevNode): Fixture | Promise<Fixture>;
  /** Each is broken if it gives false or throws. They are checked beside the contracts' `invariant_…` functions. */
  readonly invariants?: Readonly<Record<string, (fixture: Fixture, node: DevNode) => unknown>>;
  readonly transitions?: Readonly<Record<string, Transition<Fixture>>>;
  /** Mixed with the fuzzer's own steps. A `ChainError` is a refusal, and any other error is a finding. */
  readonly steps?: Readonly<Record<string, (fixture: Fixture, draw: Draw, node: DevNode) => unknown>>;
  /** Who calls, beside the node's accounts. Any address will do. */
  readonly senders?: readonly Addressable[];
  /** What not to call: `"close"`, `"vault.close"`, or all of `"vault"`. */
  readonly exclude?: readonly string[];
  /** Makes findings of two warnings: an action that raises after its condition passed, and one that never got through. */
  readonly failOn?: readonly ("crash" | "untested")[];
  /** The names of known findings, which the search then goes past: `"solvent"`, `"claim/0"` or `"farm.claim"`. */
  readonly ignore?: readonly string[];
  /** A new one if absent. */
  readonly seed?: number;
  /** How many runs to make, of about a hundred steps each. With a seed, the report is then always the same. */
  readonly runs?: number;
  /** How long to search: 30 seconds if there is no `runs`. */
  readonly timeLimit?: Duration;
  /** Uses all of the time, instead of stopping soon after a finding. */
  readonly keepGoing?: boolean;
  /** The folder for failures, which the next run tries first: data/devnode/fuzz if absent, and none if false. */
  readonly saveIn?: string | URL | false;
  /** Contracts' requests reach only mocks, unless `httpNetwork` is true. */
  readonly node?: Pick<
    DevNodeOptions,
    "time" | "prefunded" | "balance" | "mnemonic" | "strict" | "fee" | "httpNetwork" | "maxSteps" | "from" | "fork"
  >;
  /** Ends the search, with the report so far. */
  readonly signal?: AbortSignal;
  /** Called after each run. */
  onProgress?(progress: FuzzProgress): void;
}

export interface FuzzProgress {
  readonly runs: number;
  readonly steps: number;
  /** How many sequences were kept for reaching something new. */
  readonly kept: number;
  readonly findings: number;
  readonly seconds: number;
}

export type FindingKind =
  | "invariant"
  | "transition"
  | "trigger_failed"
  | "generated_refused"
  | "funds_stranded"
  | "real_timeout"
  | "crash"
  | "untested";

export interface FuzzTransfer {
  readonly from: string;
  /** The name that the set-up gave it. */
  readonly contract: string;
  /** Of a contract that a step deployed. */
  readonly address?: string;
  readonly uco: number;
  readonly tokens: { readonly token: string; readonly tokenId: number; readonly amount: number }[];
}

export interface FuzzCall extends FuzzTransfer {
  readonly action: string | null;
  readonly args: Value[];
  /** Who got the funds, if not the contract's genesis address. `"latest"` is the address of its last transaction. */
  readonly payee?: string;
  readonly content: Value;
}

/** A race is several transactions at once, and a bundle is one transaction with several calls. */
export type PlainStep =
  | ({ readonly kind: "call" } & FuzzCall)
  | ({ readonly kind: "transfer" } & FuzzTransfer)
  | { readonly kind: "race"; readonly calls: FuzzCall[] }
  | { readonly kind: "bundle"; readonly calls: FuzzCall[] }
  | { readonly kind: "jump"; readonly seconds: number }
  | { readonly kind: "price"; readonly usd: number; readonly eur: number }
  | { readonly kind: "custom"; readonly name: string; readonly args: Value[] };

/** `text` is the step in words. */
export type FuzzStep = { readonly text: string } & PlainStep;

export interface Finding {
  readonly kind: FindingKind;
  /** The invariant, transition, action or trigger. */
  readonly name: string;
  /** Absent for an invariant, a transition or a step of the test's own. */
  readonly contract?: string;
  readonly message: string;
  /** Empty if it is there from the start. */
  readonly steps: FuzzStep[];
  /** Of what failed, or else of the last step. */
  readonly trace: string;
  /** The source of a test that fails until this is mended. Empty for `untested`. */
  readonly test: string;
}

export interface ActionCount {
  /** Absent for a hand-written step. */
  readonly contract?: string;
  /** `vote/1`, `interval "0 8 * * *"`, or the name of a hand-written step. */
  readonly action: string;
  readonly accepted: number;
  readonly refused: number;
  /** If it never got through: the most frequent reason. */
  readonly refusal?: string;
}

export interface CoverageShare {
  readonly covered: number;
  readonly total: number;
}

export interface FuzzCoverage {
  readonly contract: string;
  /** Where the contract is made of several files, each of which has an entry. */
  readonly file?: string;
  readonly lines: CoverageShare;
  readonly branches: CoverageShare;
  readonly linesNotRun: number[];
}

export interface SavedFailure {
  readonly file: string;
  /** `passes`: its steps no longer fail. `unfit`: they cannot be played, for the `reason`. */
  readonly outcome: "fails" | "passes" | "unfit";
  readonly reason?: string;
}

export interface FuzzReport {
  readonly findings: Finding[];
  readonly seed: number;
  readonly runs: number;
  readonly steps: number;
  readonly stoppedBy: "runs" | "time" | "finding" | "signal";
  /** The names of the invariants and transitions that were checked. */
  readonly invariants: string[];
  readonly actions: ActionCount[];
  /** Of scripts. */
  readonly coverage: FuzzCoverage[];
  /** What the search could not reach or check. Read them before trusting a report without findings. */
  readonly warnings: string[];
  /** What came of the failures that earlier runs saved. */
  readonly saved: SavedFailure[];
  /** The report as the command prints it. */
  toString(): string;
}
