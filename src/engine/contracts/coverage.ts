import type { Code } from "../../chain/store/codes.js";
import { compileContract } from "../../language/compile-contract.js";
import type { Origin } from "../../language/syntax/origin.js";
import { lineStartsOf, Source } from "../../language/syntax/source.js";
import { MAX_TOKENS, weightOf } from "../../language/syntax/tokenize.js";
import { skeletonOf } from "../../language/template/match-template.js";
import type { Address } from "../../protocol/address.js";
import type { Contract, CoverageCounts } from "../../protocol/contract/contract.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import { joinCounts, moveCounts } from "./join-counts.js";
import { Sources } from "./sources.js";

export interface CoveredSource {
  /** The template, if its deployments were filled in from one. */
  readonly source: string;
  /** As `nameSource` gave it. */
  readonly file?: string;
  /** The genesis addresses of the first contracts that ran it. */
  readonly contracts: readonly Address[];
  readonly counts: CoverageCounts;
}

interface Counted {
  readonly contracts: Set<Address>;
  /** The template whose lines the counts are by. */
  readonly origin: Origin | undefined;
  /** Dropped when room is needed, and compiled again when it next runs. */
  contract?: Contract;
  /** Of the compilations that were dropped. */
  earlier?: CoverageCounts;
  skeleton?: string;
}

const MAX_COUNTED_BYTES = 16 * 1024 * 1024;
const MAX_CONTRACTS_LISTED = 20;

function countsOf({ contract, earlier }: Counted): CoverageCounts {
  return joinCounts([earlier, contract?.coverage?.()].filter((counts) => counts !== undefined));
}

/** Counts what scripts run, by source. Counts outlast a revert, since tests revert between cases. */
export class Coverage {
  readonly sources = new Sources();
  private readonly counted = new Map<string, Counted>();
  private countedBytes = 0;
  private compiledWeight = 0;

  constructor(public enabled: boolean) {}

  /** The code to run for a contract: counting if coverage is on. */
  contractFor(code: Code, genesis: Address): Contract {
    const counted = this.enabled && !code.contract ? this.countedFor(code.code) : undefined;
    if (!counted) return this.sources.compile(code);
    if (counted.contracts.size < MAX_CONTRACTS_LISTED) counted.contracts.add(genesis);
    if (!counted.contract) {
      this.makeRoom(weightOf(code.code));
      counted.contract = compileContract(code.code, { coverage: true, origin: counted.origin });
    }
    return counted.contract;
  }

  /** Says which file a script or a template came from. */
  nameSource(source: string, file: string): void {
    this.sources.name(source, file);
  }

  fileOf(source: string): string | undefined {
    return this.sources.fileOf(source);
  }

  /**
   * One entry for all deployments of a template. Where none is known, sources that differ only in their constants are
   * taken to share one, unless they come from different files. `only` is the one deployed code to report.
   */
  report(only?: string): CoveredSource[] {
    const rows = [...this.counted]
      .filter(([code]) => only === undefined || code === only)
      .map(([code, counted]) => this.rowOf(code, counted));
    const firstFiles = new Map<string, string | undefined>();
    for (const { kin, file } of rows) firstFiles.set(kin, firstFiles.get(kin) ?? file);
    const groups = new Map<string, Map<string | undefined, CoveredSource[]>>();
    for (const { kin, ...row } of rows) {
      const byFile = groups.get(kin) ?? new Map<string | undefined, CoveredSource[]>();
      const file = row.file ?? firstFiles.get(kin);
      const group = byFile.get(file) ?? [];
      group.push({ ...row, file });
      groups.set(kin, byFile.set(file, group));
    }
    return [...groups.values()].flatMap((byFile) =>
      Array.from(byFile.values(), (group) => ({
        ...(group[0] as CoveredSource),
        contracts: [...new Set(group.flatMap(({ contracts }) => contracts))].slice(0, MAX_CONTRACTS_LISTED),
        counts: joinCounts(group.map(({ counts }) => counts)),
      })),
    );
  }

  clear(): void {
    this.counted.clear();
    this.countedBytes = 0;
    this.compiledWeight = 0;
  }

  private countedFor(code: string): Counted | undefined {
    if (!this.counted.has(code) && this.countedBytes + code.length <= MAX_COUNTED_BYTES) {
      this.countedBytes += code.length;
      this.counted.set(code, { contracts: new Set(), origin: this.sources.originOf(code) });
    }
    return this.counted.get(code);
  }

  private makeRoom(weight: number): void {
    this.compiledWeight += weight;
    if (this.compiledWeight <= MAX_TOKENS) return;
    for (const counted of this.counted.values()) {
      if (counted.contract) Object.assign(counted, { earlier: countsOf(counted), contract: undefined });
    }
    this.compiledWeight = weight;
  }

  /** Rows of one `kin` have the same lines. A template may have been named only after its code ran. */
  private rowOf(code: string, counted: Counted): CoveredSource & { readonly kin: string } {
    const origin = counted.origin ?? this.sources.originOf(code);
    const source = origin?.template ?? code;
    const counts =
      origin === counted.origin ? countsOf(counted) : moveCounts(countsOf(counted), templateLines(code, origin));
    if (!origin) counted.skeleton ??= sha256Hex(skeletonOf(code));
    const kin = origin?.template ?? (counted.skeleton as string);
    return { kin, source, file: this.fileOf(code), contracts: [...counted.contracts], counts };
  }
}

function templateLines(code: string, origin: Origin | undefined): (line: number) => number {
  const source = new Source(code, origin);
  const starts = lineStartsOf(code);
  return (line) => {
    const start = starts[line - 1] as number;
    return source.lineOf(start + code.slice(start, starts[line]).search(/\S/));
  };
}
