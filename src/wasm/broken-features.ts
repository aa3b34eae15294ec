import type { Diagnostic } from "../protocol/contract/diagnostic.js";
import { REAL_NODE, unportable } from "./warn.js";

// What Archethic documents, and the real node crashes or stalls on however it is used.

export function transactionFails(action: string, fault: string): Diagnostic {
  return unportable(
    "transaction",
    `${REAL_NODE} cannot send the transaction that ${action} returned, and keeps the old state: ${fault}`,
    'Return {"version": 4, "type": "contract", "data": {"content": "…", "contract": null}}, or the same with the type data or token. Transfers, calls and ownerships need a script contract.',
  );
}

export const UPGRADE_CRASHES = unportable(
  "upgrade",
  `${REAL_NODE} crashes on every upgrade of a module, and keeps the old code`,
  "Leave out upgradeOpts. Deploy new code on a new chain, or write a script contract that calls Contract.set_code.",
);

export const INHERIT_CRASHES = unportable(
  "inherit",
  `${REAL_NODE} crashes before it runs onInherit, so the chain of a module that exports it never gets another transaction`,
  "Remove onInherit, and make its checks in the actions.",
);

export function datetimeNeverFires(action: string): Diagnostic {
  return unportable(
    "datetime",
    `${REAL_NODE} deploys the datetime trigger of ${action}, but never fires it`,
    "Use an interval whose cron names that minute, day and month, and note in the state that it has run.",
  );
}

export function startStalls(imported: string): Diagnostic {
  return unportable(
    "start",
    `The module calls ${imported} while it starts, before ${REAL_NODE} can answer, so no export runs there`,
    "Move the call from the start function (in AssemblyScript, the top-level code) into an exported function.",
  );
}
