import { type Expression, flatten } from "../check/expression.js";
import type { Report } from "../check/report.js";
import { TRANSACTION_TYPE } from "../library/constants.js";
import { Definitions } from "./definitions.js";

const HOLDERS = new Set(["transaction", "contract", "previous", "next"]);

/** They look an address up among the stored transactions. */
const CHAIN_READERS = new Set([
  "Chain.get_genesis_address",
  "Chain.get_genesis_public_key",
  "Chain.get_first_transaction_address",
  "Chain.get_transaction",
  "Chain.get_last_transaction",
  "Chain.get_balance",
  "Chain.get_uco_balance",
  "Chain.get_token_balance",
  "Chain.get_tokens_balance",
]);

function fieldsOf(holder: string): string[] {
  const fields =
    typeof TRANSACTION_TYPE === "object" && "record" in TRANSACTION_TYPE
      ? TRANSACTION_TYPE.record.map(({ name }) => name)
      : [];
  return holder === "transaction" ? fields : [...fields, "balance"];
}

/** Finds fields that no transaction has, and reads of what a call has only once it is stored. */
export function warnOfTransactionReads(
  root: Expression,
  parameters: readonly string[],
  runsOnCall: boolean,
  report: Report,
): void {
  const definitions = new Definitions(root);
  const hidden = parameters.filter((name) => HOLDERS.has(name));
  const fieldRead = (expression: Expression): { holder: string; field: string } | undefined => {
    if (expression.kind === "subject") return expression;
    if (expression.kind !== "lookup" && !(expression.kind === "library" && expression.name === "Map.get"))
      return undefined;
    const [target, key] = expression.kind === "lookup" ? [expression.target, expression.key] : expression.args;
    const holder = target && definitions.resolve(target);
    if (holder?.kind !== "variable" || key?.kind !== "constant" || typeof key.value !== "string") return undefined;
    const isGlobal = HOLDERS.has(holder.name) && !definitions.has(holder.name) && !hidden.includes(holder.name);
    return isGlobal ? { holder: holder.name, field: key.value } : undefined;
  };

  for (const expression of flatten(root)) {
    const read = expression.kind === "subject" ? undefined : fieldRead(expression);
    if (read && !fieldsOf(read.holder).includes(read.field)) {
      const fields = fieldsOf(read.holder);
      const hint = report.closest(read.field, fields) ?? `The fields are ${fields.join(", ")}.`;
      report.warn(expression, "unknown-field", `${read.holder} has no field "${read.field}", so this is nil`, hint);
    }
    if (!runsOnCall) continue;
    if (read?.holder === "transaction" && /^(uco|token)_movements$/.test(read.field)) {
      const message = `transaction.${read.field} is empty here, because a call is not stored until its action has run`;
      const hint = `Read transaction.${read.field.replace("movements", "transfers")}, under the address that the caller sent to.`;
      report.warn(expression, "unstored-transaction", message, hint);
    }
    if (expression.kind !== "library" || !CHAIN_READERS.has(expression.name) || !expression.args[0]) continue;
    const address = fieldRead(definitions.resolve(expression.args[0]));
    if (address?.holder === "transaction" && address.field === "address") {
      const message = `${expression.name} does not know transaction.address, because a call is not stored until its action has run`;
      report.warn(expression, "unstored-transaction", message, "Pass Chain.get_previous_address(transaction) instead.");
    }
  }
}
