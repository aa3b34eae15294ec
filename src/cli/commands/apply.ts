import { applyLocally } from "../../apply/apply-locally.js";
import { formatReport } from "../../apply/format-report.js";
import { counted } from "../../support/count.js";
import { codeOf, messageOf } from "../../support/errors.js";
import { loadSetUp } from "../../testing/set-up/load-set-up.js";
import { remoteTransport } from "../../testing/transport/remote-transport.js";
import { asJson, print } from "../client/printing.js";
import type { ClientOptions } from "../client/running-node.js";

export async function apply(file: string, { url, json }: ClientOptions): Promise<void> {
  const { report, failure } = await applyLocally(await loadSetUp(file), await remoteTransport(url));
  const { transactions, fees } = report;
  const error = failure && { code: codeOf(failure.error) ?? "set_up_failed", message: messageOf(failure.error) };
  const total =
    transactions.length === 0 && !failure
      ? "Nothing to send"
      : `Sent ${counted(transactions.length, "transaction")}, for ${fees} UCO in fees`;
  print(json ? asJson({ ...report, error }) : [...formatReport(report, "done"), total].join("\n\n"));
  if (failure) throw failure.error;
}
