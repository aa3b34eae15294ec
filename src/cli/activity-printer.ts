import { LRUCache } from "lru-cache";
import type { Engine } from "../engine/engine.js";
import type { Trace, TraceEntry } from "../engine/trace/entry.js";
import {
  formatExplanation,
  type Namer,
  printable,
  shortAddress,
  summarizeEntry,
} from "../engine/trace/format-trace.js";
import { failuresIn } from "../engine/trace/read-trace.js";
import { stopwatch } from "../engine/workspace/clock.js";
import type { Address } from "../protocol/address.js";
import { formatDiagnostic } from "../protocol/contract/diagnostic.js";
import { formatTime } from "../support/time.js";
import type { Printer } from "./output.js";

/** A jump can fire thousands of triggers a second, which no one can read. */
const TRIGGERS_PER_SECOND = 100;

/** Those that a set-up has given to chains so far. */
type Names = ReadonlyMap<Address, string>;

function namerOf({ accounts }: Pick<Engine, "accounts">, others: Names): Namer {
  const names = new Map(accounts.map(({ address }, index) => [address, `account ${index}`]));
  return (address) => names.get(address) ?? others.get(address);
}

const formatLog = (message: string, line?: number) =>
  printable(`log${line ? ` (line ${line})` : ""}: ${message.replaceAll("\n", "\\n")}`);

function linesOf(entry: TraceEntry, isFailure: boolean, namer: Namer): string[] {
  if (entry.kind === "run" && entry.status === "superseded") return [];
  // The transaction's own line says what was called, and why it was refused.
  const isToldAlready =
    entry.kind === "run" && !isFailure && (entry.trigger === "inherit" || entry.status === "failed");
  const details = [
    ...(entry.kind === "run" ? entry.logs.map(({ message, line }) => formatLog(message, line)) : []),
    ...(entry.warnings ?? []).map((warning) => printable(formatDiagnostic(warning))),
    ...(isFailure && entry.kind !== "note" && entry.error ? [formatExplanation(entry.error, namer)] : []),
  ];
  return [
    ...(isToldAlready ? [] : [summarizeEntry(entry, namer)]),
    ...details.map((text) => text.replace(/^/gm, "  ")),
  ];
}

/** An indented text belongs to the line before it, and gets no time of its own. */
function stamped(time: number, text: string): string {
  return text.startsWith(" ") ? text.replace(/^/gm, " ".repeat(21)) : `${formatTime(time)} ${text}`;
}

/** Prints a line for each transaction, trigger, log and refusal. */
export function printActivity(engine: Engine, print: Printer, names: Names): void {
  const namer = namerOf(engine, names);
  const say = (time: number, text: string) => print(stamped(time, text));
  let second = { start: 0, shown: 0 };
  let hidden = { runs: 0, failures: 0 };

  const reportHidden = () => {
    say(engine.now(), `… and ${hidden.runs} more trigger runs, with ${hidden.failures} failures`);
    hidden = { runs: 0, failures: 0 };
  };
  const isOneTooMany = (failures: number): boolean => {
    if (stopwatch() - second.start > 1000) second = { start: stopwatch(), shown: 0 };
    if (second.shown++ < TRIGGERS_PER_SECOND) return false;
    if (hidden.runs++ === 0) setTimeout(reportHidden, 250).unref();
    hidden.failures += failures;
    return true;
  };

  const { events } = engine;
  events.on("trace", (trace: Trace) => {
    const failures = new Set<TraceEntry>(failuresIn(trace));
    if (trace[0]?.kind === "run" && isOneTooMany(failures.size)) return;
    print(() =>
      trace.flatMap((entry) => linesOf(entry, failures.has(entry), namer).map((line) => stamped(entry.time, line))),
    );
  });
  events.on("pooled", ({ type, address }) => say(engine.now(), `${type} ${address} waits in the pool`));
  events.on("dropped", ({ transaction: { type, address } }) => say(engine.now(), `${type} ${address} left the pool`));
  events.on("log", ({ contract, message, line }) =>
    say(engine.now(), `${printable(namer(contract) ?? shortAddress(contract))} ${formatLog(message, line)}`),
  );
  events.on("oracle", ({ time, usd, eur }) => say(time, `oracle: 1 UCO is ${usd} USD, ${eur} EUR`));
  events.on("clock", ({ time, mode }) => say(time, `clock set (${mode})`));
  events.on("snapshot", ({ id }) => say(engine.now(), `snapshot ${id}`));
  events.on("revert", ({ cause }) => say(engine.now(), `${cause}: back at height ${engine.store.blocks.top().height}`));
}

/** Prints each warning the first time that it comes up, and nothing else. */
export function printWarnings(engine: Engine, print: Printer, names: Names): void {
  const namer = namerOf(engine, names);
  const said = new LRUCache<string, true>({ max: 1000 });
  engine.events.on("trace", (trace: Trace) => {
    for (const entry of trace) {
      for (const warning of entry.warnings ?? []) {
        const text = printable(formatDiagnostic(warning));
        if (said.has(text)) continue;
        said.set(text, true);
        print(`${stamped(entry.time, summarizeEntry(entry, namer))}\n${stamped(entry.time, `  ${text}`)}`);
      }
    }
  });
}
