import { balanceOf } from "../../chain/assets.js";
import { requireContract, stateMadeBy } from "../../chain/contract-state.js";
import type { ChainReader, StoredTransaction } from "../../chain/reader.js";
import type { Address } from "../../protocol/address.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { isList, type List, type Value, ValueMap } from "../../protocol/value/value.js";
import { toSeconds } from "../../support/time.js";
import { labelOf, type Observations } from "../trace/entry.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Subject } from "./attempt.js";
import type { Runner } from "./runner.js";

export interface ReadOptions {
  /** False to run the contract with the code and state of this very address. As on the real node, it then holds nothing. */
  readonly resolveLast?: boolean;
  /** Receives the logs, warnings and steps. */
  readonly seen?: Observations;
}

export function subjectOfRead(
  chains: ChainReader,
  transaction: StoredTransaction,
  resolveLast: boolean,
  now: number,
): Subject {
  const { genesis } = transaction;
  const state = resolveLast ? chains.state(genesis) : stateMadeBy(transaction);
  const balance = resolveLast ? chains.balance(genesis) : balanceOf([]);
  return { genesis, transaction, state, balance, now };
}

export async function readFunction(
  workspace: Workspace,
  runner: Runner,
  [address, name, args]: [Address, string, List | ValueMap],
  { resolveLast = true, seen }: ReadOptions & { readonly seen: Observations },
): Promise<Value> {
  const { chains, clock, events } = workspace;
  const mocked = resolveLast ? runner.functionMocks.resultOf(chains.genesisOf(address), name) : undefined;
  if (mocked !== undefined) return mocked;
  const transaction = requireContract(address, resolveLast ? chains.last(address) : chains.transaction(address));
  const subject = subjectOfRead(chains, transaction, resolveLast, toSeconds(clock.now()));
  const given = transaction.data.contract && isList(args) && args.length === 0 ? ValueMap.EMPTY : args;
  try {
    return await runner.execute(subject, seen, (contract, execution) => contract.callFunction(name, given, execution));
  } catch (error) {
    const isScript = error instanceof ContractFailure && !transaction.data.contract && isList(args);
    if (isScript && seen.steps > 0)
      runner.failedReads.add(
        subject,
        labelOf(name, args.length),
        { name, args: valueToJson(args), resolveLast },
        error,
      );
    throw error;
  } finally {
    for (const log of seen.logs) events.emit("log", { ...log, contract: subject.genesis });
  }
}
