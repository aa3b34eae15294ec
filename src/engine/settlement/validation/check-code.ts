import type { StoredTransaction } from "../../../chain/reader.js";
import { invalid, Refusal } from "../../../chain/refusal.js";
import { checkCodeSize } from "../../../chain/rules.js";
import { hasCode, isSameCode } from "../../../chain/store/codes.js";
import type { Contract } from "../../../protocol/contract/contract.js";
import { InvalidContract } from "../../../protocol/contract/failure.js";
import type { Transaction } from "../../../protocol/transaction/transaction.js";
import { compile } from "../../contracts/compile.js";
import { seedOwnershipOf } from "../../keys/keyring.js";
import type { SettlementContext } from "../context.js";

function compileNew({ runner, options }: SettlementContext, { data }: Transaction): Contract {
  checkCodeSize(data);
  try {
    return runner.coverage.sources.compile(data, options.strict);
  } catch (error) {
    if (!(error instanceof InvalidContract)) throw error;
    throw new Refusal("invalid_transaction", `The contract's code is invalid: ${error.message}`, {
      wireData: `Smart contract invalid ${JSON.stringify(error.wireMessage)}`,
      diagnostics: error.diagnostics,
    });
  }
}

/** Checks the code that a transaction carries, and returns it compiled if it is new to its chain. */
export function checkCode(
  context: SettlementContext,
  transaction: Transaction,
  previous: StoredTransaction | undefined,
): Contract | undefined {
  const { data } = transaction;
  if (!hasCode(data)) return undefined;
  const isNew = !previous || !isSameCode(previous.data, data);
  const contract = isNew ? compileNew(context, transaction) : compile(data);
  if (!contract.hasOnlyEmptyActions && !seedOwnershipOf(transaction)) {
    throw invalid(
      "Requires storage nonce public key as authorized public keys",
      "a contract with triggers needs an ownership that holds its seed, so that the node can sign for it",
    );
  }
  if (isNew && previous) context.runner.coverage.sources.noteUpgrade(previous.genesis, previous.data, data);
  return isNew ? contract : undefined;
}
