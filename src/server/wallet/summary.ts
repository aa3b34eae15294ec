import { describeFunds } from "../../chain/assets.js";
import { hasCode } from "../../chain/store/codes.js";
import { clip } from "../../engine/trace/explain.js";
import type { Recipient, TransactionDraft } from "../../protocol/transaction/transaction.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { isList } from "../../protocol/value/value.js";
import { counted } from "../../support/count.js";

const MAX_ITEMS = 5;

/** A dApp's text on one line, without the characters that would steer a terminal or reorder the line. */
export function oneLine(text: string, limit: number): string {
  return clip(text, limit).replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}\p{Surrogate}]+/gu, " ");
}

/** The first few, and how many are left. */
export function describeSome<T>(items: readonly T[], describe: (item: T) => string): string[] {
  const shown = items.slice(0, MAX_ITEMS).map(describe);
  return items.length > MAX_ITEMS ? [...shown, `${items.length - MAX_ITEMS} more`] : shown;
}

function describeCall({ address, action, args }: Recipient): string {
  if (action === null) return `call ${address}`;
  const shown = isList(args) ? describeSome(args, (each) => inspectValue(each, 80)) : [inspectValue(args, 200)];
  return `call ${clip(action, 80)}(${shown.join(", ")}) on ${address}`;
}

export function describeDraft({ type, data }: TransactionDraft): string {
  const parts = [
    ...describeSome(data.ucoTransfers, ({ to, amount }) => `${describeFunds(amount, null)} to ${to}`),
    ...describeSome(data.tokenTransfers, (each) => `${describeFunds(each.amount, each)} to ${each.to}`),
    ...describeSome(data.recipients, describeCall),
    ...(hasCode(data) ? ["contract code"] : []),
    ...(data.content === "" ? [] : [`content ${inspectValue(data.content, 80)}`]),
    ...(data.ownerships.length === 0 ? [] : [counted(data.ownerships.length, "secret")]),
  ];
  return `${type} transaction (${parts.join(", ") || "empty"})`;
}
