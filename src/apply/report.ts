import type { Invoke } from "../control/types.js";
import type { Trace, TransactionEntry } from "../engine/trace/entry.js";
import { type Namer, summarizeEntry } from "../engine/trace/format-trace.js";
import { failuresIn } from "../engine/trace/read-trace.js";
import type { Address } from "../protocol/address.js";
import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import type { TransactionType } from "../protocol/transaction/transaction.js";
import type { Warning } from "../testing/api/outcomes.js";
import type { ContractChange } from "../testing/api/set-up.js";
import type { Amount } from "../testing/api/values.js";
import { toAmount } from "../testing/outputs/outputs.js";
import { distinct, warningsIn } from "../testing/outputs/warnings.js";
import type { Setting } from "../testing/set-up/run-set-up.js";

export interface ReportedTransaction {
  readonly address: Address;
  readonly type: TransactionType;
  /** The sender's genesis address. */
  readonly from: Address;
  /** With those of its answers. */
  readonly fee: Amount;
  readonly summary: string;
  /** The summaries of the transactions that contracts made of it. */
  readonly answers: readonly string[];
}

/** What a set-up did, or would do. */
export interface Report {
  readonly contracts: Readonly<Record<string, { readonly address: Address; readonly change: ContractChange }>>;
  readonly transactions: readonly ReportedTransaction[];
  readonly fees: Amount;
  /** `name` is that of the chain which each is about, if it has one. */
  readonly warnings: readonly (Warning & { readonly name?: string; readonly file?: string })[];
}

/** A transaction that a set-up sent, and what it cost with all that it set off. */
export interface Sent {
  readonly trace: Trace;
  readonly fee: bigint;
}

export const acceptedTransactions = (trace: Trace) =>
  trace.filter((entry): entry is TransactionEntry => entry.kind === "transaction" && entry.status === "accepted");

/** The transactions that an action sent, in their order. */
export async function sentIn(reply: object, invoke: Invoke): Promise<Sent[]> {
  const { funding, trace, status } = reply as { funding?: Address; trace?: Trace; status?: string };
  if (status !== "accepted" || !trace) return [];
  const traces = funding ? [(await invoke("trace", { address: funding })).trace, trace] : [trace];
  return traces.map((trace) => ({ trace, fee: acceptedTransactions(trace).reduce((sum, { fee }) => sum + fee, 0n) }));
}

/** Gathers a report while a set-up runs, so that there is one even if it fails. */
export class Recorder {
  private readonly files = new Map<Address, string | undefined>();
  private readonly contracts = new Map<string, Report["contracts"][string]>();
  private readonly warnings: Warning[] = [];

  constructor(readonly names = new Map<Address, string>()) {}

  /** The setting, with the recorder following it. */
  follow(setting: Setting): Setting {
    const { node, deployer, seedOf } = setting;
    this.names.set(deployer.address, "the deployer");
    return {
      ...setting,
      seedOf: (name) => {
        const seed = seedOf(name);
        const { address } = node.account(seed);
        if (!this.names.has(address)) this.names.set(address, name);
        return seed;
      },
      onPlaced: ({ name, address }, { change, file, warnings }) => {
        this.contracts.set(name, { address, change });
        this.files.set(address, file);
        this.warn(address, warnings);
      },
    };
  }

  warn(contract: Address, diagnostics: readonly Diagnostic[]): void {
    this.warnings.push(...diagnostics.map((each) => ({ ...each, contract })));
  }

  report(sent: readonly Sent[]): Report {
    const traces = sent.map(({ trace }) => trace);
    const allowed = traces.flatMap(failuresIn).map(({ chain, error }): Warning => {
      const message = `The set-up went on after a failure: ${error.message}`;
      return { severity: "warning", code: "failure-allowed", message, location: error.location, contract: chain };
    });
    return {
      contracts: Object.fromEntries(this.contracts),
      transactions: sent.map((each) => this.describe(each)),
      fees: toAmount(sent.reduce((sum, { fee }) => sum + fee, 0n)),
      warnings: distinct([...warningsIn(traces.flat()), ...allowed, ...this.warnings]).map((warning) => ({
        ...warning,
        name: this.names.get(warning.contract),
        file: warning.location && (warning.location.file ?? this.files.get(warning.contract)),
      })),
    };
  }

  private describe({ trace, fee }: Sent): ReportedTransaction {
    const namer: Namer = (address) => this.names.get(address);
    const [own, ...answers] = acceptedTransactions(trace) as [TransactionEntry, ...TransactionEntry[]];
    return {
      address: own.address,
      type: own.type,
      from: own.chain,
      fee: toAmount(fee),
      summary: summarizeEntry({ ...own, fee }, namer),
      answers: answers.map((answer) => summarizeEntry({ ...answer, fee: 0n }, namer)),
    };
  }
}
