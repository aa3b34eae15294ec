import type { Code } from "../../chain/store/codes.js";
import { compileContract } from "../../language/compile-contract.js";
import type { Address } from "../../protocol/address.js";
import type { Contract, CoverageCounts } from "../../protocol/contract/contract.js";
import { compile } from "./compile.js";

export interface CoveredSource {
  readonly source: string;
  /** As `nameSource` gave it. */
  readonly file?: string;
  /** The genesis addresses of the first contracts that ran it. */
  readonly contracts: readonly Address[];
  readonly counts: CoverageCounts;
}

const MAX_SOURCES = 1000;
const MAX_CONTRACTS_LISTED = 20;

/** Counts what scripts run, by source. Counts outlast a revert, since tests revert between cases. */
export class Coverage {
  private readonly sources = new Map<string, { contract: Contract; contracts: Set<Address> }>();
  private readonly files = new Map<string, string>();

  constructor(public enabled: boolean) {}

  /** The code to run for a contract: counting if coverage is on. */
  contractFor(code: Code, genesis: Address): Contract {
    if (!this.enabled || code.contract) return compile(code);
    let covered = this.sources.get(code.code);
    if (!covered) {
      if (this.sources.size >= MAX_SOURCES) return compile(code);
      covered = { contract: compileContract(code.code, { coverage: true }), contracts: new Set() };
      this.sources.set(code.code, covered);
    }
    if (covered.contracts.size < MAX_CONTRACTS_LISTED) covered.contracts.add(genesis);
    return covered.contract;
  }

  /** Says which file a source came from. */
  nameSource(source: string, file: string): void {
    this.files.delete(source);
    this.files.set(source, file);
    const [oldest] = this.files.keys();
    if (this.files.size > MAX_SOURCES) this.files.delete(oldest as string);
  }

  fileOf(source: string): string | undefined {
    return this.files.get(source);
  }

  report(): CoveredSource[] {
    return [...this.sources].flatMap(([source, { contract, contracts }]) => {
      const counts = contract.coverage?.();
      return counts ? [{ source, file: this.fileOf(source), contracts: [...contracts], counts }] : [];
    });
  }

  clear(): void {
    this.sources.clear();
  }
}
