import type { Facts } from "../../chain/store/facts.js";
import type { Store } from "../../chain/store/store.js";
import type { Address } from "../../protocol/address.js";
import { parseJson } from "../../protocol/value/parse-json.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import type { Value } from "../../protocol/value/value.js";

/** Results that stand in for contracts' public functions. They go back with history. */
export class FunctionMocks {
  /** JSON text, by genesis address and name. */
  private readonly results: Facts<string>;

  constructor(store: Store) {
    this.results = store.facts("function mock");
  }

  resultOf(genesis: Address, name: string): Value | undefined {
    const json = this.results.get(`${genesis}/${name}`);
    return json === undefined ? undefined : parseJson(json, { lenient: true });
  }

  set(genesis: Address, name: string, result: Value): void {
    this.results.set(`${genesis}/${name}`, valueToJson(result));
  }

  /** All of them, those of one contract, or one. */
  clear(genesis?: Address, name?: string): void {
    for (const { key } of this.results.withKeyPrefix(genesis ?? "")) {
      if (name === undefined || key === `${genesis}/${name}`) this.results.delete(key);
    }
  }
}
