import type { Code } from "../../chain/store/codes.js";
import { compileContract } from "../../language/compile-contract.js";
import { innerFilesOf, type Origin } from "../../language/syntax/origin.js";
import { weightOf } from "../../language/syntax/parse.js";
import { lineStartsOf, Source } from "../../language/syntax/source.js";
import { MAX_TOKENS } from "../../language/syntax/tokenize.js";
import { skeletonOf } from "../../language/template/match-template.js";
import type { Address } from "../../protocol/address.js";
import type { Contract, CountedLine, CoverageCounts } from "../../protocol/contract/contract.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import { countsIn, joinCounts, moveCounts } from "./join-counts.js";
import { Sources } from "./sources.js";
import { blankCounts, withNamesOf } from "./written-counts.js";

export interface CoveredSource {
  /** The template, if its deployments were filled in from one. */
  readonly source: string;
  /** As `nameSource` gave it. */
  readonly file?: string;
  /** For code that came by an upgrade and is in no known file: the file that its contract had before, or "". */
  readonly replaces?: string;
  /** The genesis addresses of the first contracts that ran it. */
  readonly contracts: readonly Address[];
  readonly counts: CoverageCounts;
}

interface Script {
  readonly source: string;
  readonly file: string;
}

/** Rows of one `kin` have the same lines. It is their template, if they have one. */
type Row = CoveredSource & { readonly kin: string };

interface Counted {
  /** The one that it was deployed from. Another may hold the same code. */
  readonly file: string | undefined;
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
  private readonly counted = new Map<string, Counted[]>();
  private countedBytes = 0;
  private compiledWeight = 0;

  constructor(public enabled: boolean) {}

  /** The code to run for a contract: counting if coverage is on. */
  contractFor(code: Code, genesis: Address): Contract {
    const counted = this.enabled && !code.contract ? this.countedFor(code.code, genesis) : undefined;
    if (!counted) return this.sources.compile(code);
    if (counted.contracts.size < MAX_CONTRACTS_LISTED) counted.contracts.add(genesis);
    if (!counted.contract) {
      this.makeRoom(weightOf(code.code));
      const { origin } = counted;
      counted.contract = this.sources.toRun(compileContract(code.code, { coverage: true, origin }), code.code, origin);
    }
    return counted.contract;
  }

  /** Says which file a script or a template came from. */
  nameSource(source: string, file: string): void {
    this.sources.name(source, file);
  }

  fileOf(source: string, genesis?: Address): string | undefined {
    return this.sources.fileOf(source, genesis);
  }

  /**
   * One entry for all deployments of a template. Where none is known, sources that differ only in their constants are
   * taken to share one, unless they come from different files. `only` is the one deployed code to report, as `genesis`
   * has it. `scripts` name the code that has no file, and otherwise count as not run, as a set-up's files do.
   */
  report(
    only?: string,
    { genesis, scripts: given = [] }: { genesis?: Address; scripts?: Script[] } = {},
  ): CoveredSource[] {
    const scripts = [...this.sources.setUpScripts(), ...given];
    for (const { source, file } of scripts) if (!this.fileOf(source)) this.nameSource(source, file);
    const onlyFile = only && genesis && this.fileOf(only, genesis);
    const rows = [...this.counted]
      .filter(([code]) => only === undefined || code === only)
      .flatMap(([code, twins]) => twins.map((counted) => this.rowsOf(code, counted)))
      .filter(([own]) => !onlyFile || own.file === onlyFile)
      .flat();
    const joined = joinRows(rows, scripts);
    const unrun = scripts.filter(({ file }) => only === undefined && !joined.some((row) => row.file === file));
    const distinct = new Map(unrun.map((script) => [script.file, script])).values();
    return [
      ...joined,
      ...Array.from(distinct, (each) => ({ ...each, contracts: [], counts: blankCounts(each.source) })),
    ];
  }

  clear(): void {
    this.counted.clear();
    this.countedBytes = 0;
    this.compiledWeight = 0;
  }

  private countedFor(code: string, genesis: Address): Counted | undefined {
    const file = this.sources.deployedFileOf(code, genesis);
    const twins = this.counted.get(code) ?? [];
    const known = twins.find((each) => each.file === file);
    if (known || this.countedBytes + code.length > MAX_COUNTED_BYTES) return known;
    const counted = { file, contracts: new Set<Address>(), origin: this.sources.originOf(code) };
    this.countedBytes += code.length + (counted.origin?.size ?? 0);
    this.counted.set(code, [...twins, counted]);
    return counted;
  }

  private makeRoom(weight: number): void {
    this.compiledWeight += weight;
    if (this.compiledWeight <= MAX_TOKENS) return;
    for (const counted of [...this.counted.values()].flat()) {
      if (counted.contract) Object.assign(counted, { earlier: countsOf(counted), contract: undefined });
    }
    this.compiledWeight = weight;
  }

  /** The code's own row, and one for each file inside it. A template may have been named only after its code ran. */
  private rowsOf(code: string, counted: Counted): [Row, ...Row[]] {
    const origin = counted.origin ?? this.sources.originOf(code);
    const source = origin?.template ?? code;
    const counts =
      origin === counted.origin ? countsOf(counted) : moveCounts(countsOf(counted), templateLines(code, origin));
    if (!origin) counted.skeleton ??= kinOf(code);
    const kin = origin?.template ?? (counted.skeleton as string);
    const [file, replaces] = [counted.file ?? this.fileOf(code), this.sources.fileReplacedBy(code)];
    const contracts = [...counted.contracts];
    const inner = new Map(innerFilesOf(origin ?? {}).map((each) => [each.file, each.text]));
    return [
      { kin, source, file, replaces, contracts, counts: countsIn(counts) },
      ...Array.from(inner, ([file, text]) => ({
        kin: text,
        source: text,
        file,
        contracts,
        counts: countsIn(counts, file),
      })),
    ];
  }
}

const kinOf = (source: string) => sha256Hex(skeletonOf(source));

/** Joins the rows of one kin and file. One that has no file takes the first of its kin's. */
function joinRows(rows: readonly Row[], scripts: readonly Script[]): CoveredSource[] {
  const firstFiles = new Map<string, string | undefined>();
  for (const { kin, file } of [...rows, ...scripts.map(({ source, file }) => ({ kin: kinOf(source), file }))])
    firstFiles.set(kin, firstFiles.get(kin) ?? file);
  const groups = new Map<string, Map<string | undefined, CoveredSource[]>>();
  for (const { kin, ...row } of rows) {
    const byFile = groups.get(kin) ?? new Map<string | undefined, CoveredSource[]>();
    const file = row.file ?? firstFiles.get(kin);
    const group = byFile.get(file) ?? [];
    group.push({ ...row, file });
    groups.set(kin, byFile.set(file, group));
  }
  return [...groups].flatMap(([kin, byFile]) =>
    Array.from(byFile.values(), (group) => {
      const first = group[0] as CoveredSource;
      const counts = joinCounts(group.map(({ counts }) => counts));
      return {
        ...first,
        replaces: first.file === undefined ? first.replaces : undefined,
        contracts: [...new Set(group.flatMap(({ contracts }) => contracts))].slice(0, MAX_CONTRACTS_LISTED),
        counts: kin === first.source ? withNamesOf(kin, counts) : counts,
      };
    }),
  );
}

function templateLines(code: string, origin: Origin | undefined): (line: number) => CountedLine {
  const source = new Source(code, origin);
  const starts = lineStartsOf(code);
  return (line) => {
    const start = starts[line - 1] as number;
    const first = start + code.slice(start, starts[line]).search(/\S/);
    const place = source.locate({ start: first, end: first });
    return { line: place.line, file: place.file };
  };
}
