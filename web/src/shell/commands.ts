import { request } from "../api/request.js";
import type { Given, Reply } from "../api/types.js";
import { countOf, formatCount } from "../format/numbers.js";
import { formatSpan } from "../format/time.js";
import { paths } from "../router.js";
import { announce } from "./toasts.js";

// Changes that several views offer. Each says what came of it.

export function announceFirings(
  lead: string,
  tally: Pick<Reply<"oracle">, "fired" | "failed" | "firings" | "failures">,
) {
  const { fired, failed, firings, failures } = tally;
  const first = failures[0] ?? firings[0];
  const counts = `${countOf(fired, "trigger")} fired${failed > 0 ? `, ${formatCount(failed)} failed` : ""}`;
  announce({
    text: `${lead} ${fired + failed > 0 ? counts : "No trigger fired"}.`,
    isBad: failed > 0,
    link: first && { href: paths.trace(first.entry), label: failed > 0 ? "See why" : "See the trace" },
  });
}

export async function advanceTime(destination: Given<"advance_time">): Promise<void> {
  const jump = await request("advance_time", destination);
  announceFirings(`${jump.cancelled ? "Stopped after" : "Advanced"} ${formatSpan(jump.time - jump.from)}.`, jump);
}

export function announceEmission({ transactions, failures }: Pick<Reply<"emit">, "transactions" | "failures">): void {
  const [first] = failures;
  announce({
    text: `Emitted ${countOf(transactions.length, "transaction")}${first ? `; ${formatCount(failures.length)} failed` : ""}.`,
    isBad: first !== undefined,
    link: first && { href: paths.trace(first.entry), label: "See why" },
  });
}

export async function takeSnapshot(): Promise<void> {
  announce({ text: `Took snapshot ${(await request("snapshot", {})).id}.` });
}
