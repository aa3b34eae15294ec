import type { Code } from "../../chain/store/codes.js";
import type { Address } from "../../protocol/address.js";
import type { RunCost, RunKind } from "../../protocol/contract/host.js";
import { asStored } from "../../protocol/value/stored-value.js";
import type { ValueMap } from "../../protocol/value/value.js";

/** The runs of one action, condition or function. Steps and times are those of its costliest run. */
export interface CostRow {
  readonly kind: RunKind;
  readonly name: string;
  readonly limitMs: number;
  runs: number;
  failed: number;
  steps: number;
  estimatedMs: number;
}

export interface ContractCosts {
  /** The genesis address. */
  readonly contract: Address;
  readonly code: Code;
  readonly rows: Map<string, CostRow>;
  /** In bytes, of the largest state that a run found or left. */
  stateSize: number;
}

const MAX_CONTRACTS = 1000;
/** Tests that revert deploy different code at one address. */
const MAX_CODES_PER_CONTRACT = 20;

const isSameSource = (a: Code, b: Code) =>
  a.code === b.code && a.contract?.bytecode.length === b.contract?.bytecode.length;

/** What contracts' runs would cost on the real node. The figures outlast a revert, since tests revert between cases. */
export class Costs {
  /** In the order of their first runs. */
  private contracts = new Map<Address, ContractCosts[]>();

  add({ contract, kind, name, steps, estimatedMs, limitMs, failed }: RunCost, code: Code, state: ValueMap): void {
    const { rows } = this.noteState(contract, code, state);
    const key = `${kind} ${name}`;
    const row = rows.get(key) ?? { kind, name, limitMs, runs: 0, failed: 0, steps: 0, estimatedMs: 0 };
    rows.set(key, row);
    row.runs++;
    row.failed += Number(failed);
    row.steps = Math.max(row.steps, Math.ceil(steps));
    row.estimatedMs = Math.max(row.estimatedMs, estimatedMs);
  }

  noteState(contract: Address, { code, contract: module }: Code, state: ValueMap): ContractCosts {
    const codes = this.contracts.get(contract) ?? [];
    const source = { code, contract: module };
    let costs = codes.find((each) => isSameSource(each.code, source));
    if (!costs) {
      costs = { contract, code: source, rows: new Map(), stateSize: 0 };
      this.contracts.set(contract, [...codes.slice(1 - MAX_CODES_PER_CONTRACT), costs]);
      const [oldest] = this.contracts.keys();
      if (oldest && this.contracts.size > MAX_CONTRACTS) this.contracts.delete(oldest);
    }
    if (state.size > 0) costs.stateSize = Math.max(costs.stateSize, asStored(state).size);
    return costs;
  }

  report(): ContractCosts[] {
    return [...this.contracts.values()].flat();
  }

  clear(): void {
    this.contracts = new Map();
  }
}
