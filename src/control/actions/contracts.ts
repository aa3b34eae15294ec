import { requireContract } from "../../chain/contract-state.js";
import type { StoredTransaction } from "../../chain/reader.js";
import type { Engine } from "../../engine/engine.js";
import { noObservations } from "../../engine/trace/trace-builder.js";
import { resultAsJson, unencodableResult } from "../../language/evaluate/result-json.js";
import type { Address } from "../../protocol/address.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { valueOfState } from "../../protocol/contract/state.js";
import { Exact } from "../../protocol/value/print-json.js";
import { ValueMap } from "../../protocol/value/value.js";
import { toSeconds } from "../../support/time.js";
import { action } from "../action.js";
import { fileOf } from "../file-names.js";
import { fitArguments, interfaceOf } from "../inputs/fit-arguments.js";
import * as p from "../inputs/parameters.js";
import { explained } from "../views/outcomes.js";
import { holdingsView } from "../views/views.js";
import { occurrencesOf } from "./time.js";

const contract = p.address("Any address of the contract's chain.");

const lastOf = ({ chains }: Engine, address: Address) => requireContract(address, chains.last(address));

function contractSummary(engine: Engine, { genesis, address, position, data, stamp }: StoredTransaction) {
  return {
    address: genesis,
    kind: data.contract ? ("wasm" as const) : ("script" as const),
    file: fileOf(engine, data, genesis),
    length: position,
    last_address: address,
    last_time: toSeconds(stamp.timestamp),
    balance: engine.chains.uco(genesis),
  };
}

export const contractActions = {
  read: action({
    summary: "Runs a contract's public function. It changes nothing.",
    replies: "`value`, `logs`, `warnings`, `http` and `steps`.",
    parameters: {
      contract,
      function: p.line("Its name."),
      args: p.callArguments().optional(),
      resolve_last: p.flag("Off runs the contract as it was at this very address.").optional(),
    },
    async run({ engine }, { contract, function: name, args = [], resolve_last }) {
      const seen = noObservations();
      const fitted = fitArguments(engine, [contract, "functions", name], args);
      try {
        const value = await engine.read(contract, name, fitted, { resolveLast: resolve_last, seen });
        const { unencodable } = resultAsJson(value);
        if (unencodable) seen.warnings.push({ severity: "warning", ...unencodableResult(name, unencodable) });
        return {
          value: new Exact(value),
          logs: seen.logs,
          warnings: seen.warnings,
          http: seen.http,
          steps: seen.steps,
        };
      } catch (error) {
        if (!(error instanceof ContractFailure)) throw error;
        const run = engine.failedReads.of(error);
        throw explained(engine, error, { logs: seen.logs, trace: run && [run] });
      }
    },
  }),

  state: action({
    summary: "A contract's state.",
    replies: "The genesis `address` and the `state`.",
    inPath: "contract",
    parameters: { contract },
    run({ engine }, { contract }) {
      const { genesis } = lastOf(engine, contract);
      const state = valueOfState(engine.chains.state(genesis));
      return { address: genesis, state: state instanceof ValueMap ? state : new Exact(state) };
    },
  }),

  contract: action({
    summary: "All about a contract.",
    replies:
      "What `/contracts` lists, and `source` or `manifest`, the `template` that it was filled in from, `warnings`, `interface`, `state`, `content`, `tokens` and `triggers`, each with its next time.",
    inPath: "contract",
    parameters: { contract },
    run({ engine }, { contract }) {
      const last = lastOf(engine, contract);
      const { genesis, data } = last;
      return {
        ...contractSummary(engine, last),
        ...holdingsView(engine.chains, genesis),
        source: data.contract ? undefined : data.code,
        template: engine.coverage.sources.templateOf(data.code),
        manifest: data.contract?.manifest,
        warnings: engine.coverage.sources.compile(data).warnings,
        interface: interfaceOf(data),
        state: engine.chains.state(genesis),
        content: data.content,
        triggers: occurrencesOf(engine.schedule.upcoming().filter(({ key }) => key.startsWith(genesis))),
      };
    },
  }),

  contracts: action({
    summary: "The contracts, the last deployed first.",
    replies:
      "`contracts`, each with its genesis `address`, `kind`, `file`, `length`, `last_address`, `last_time` and `balance`; and `next`.",
    parameters: p.paging,
    run({ engine }, { limit, cursor }) {
      const { items, next } = p.pageOf(engine.store.transactions.contracts(limit + 1, cursor), limit, ({ seq }) => seq);
      return { contracts: items.map(({ genesis }) => contractSummary(engine, lastOf(engine, genesis))), next };
    },
  }),
};
