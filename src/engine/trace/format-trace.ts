import { describeFunds } from "../../chain/assets.js";
import { type Address, BURN_ADDRESS } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import { formatDiagnostic, markSource, type SourceLocation } from "../../protocol/contract/diagnostic.js";
import { formatTime } from "../../support/time.js";
import type { CheckRecord, Explanation, HttpRecord, RunEntry, Trace, TraceEntry, TransactionEntry } from "./entry.js";
import { formatChange, summarizeChanges, withNames } from "./format-changes.js";
import { inTreeOrder } from "./read-trace.js";

/** Gives a known address a name, as "account 0". */
export type Namer = (address: Address) => string | undefined;

const MAX_INDENT = 20;
const MAX_FRAMES = 10;
const MAX_ARGUMENT = 140;
const CONTROL_CHARACTER = /[\p{Cc}\p{Surrogate}\u202a-\u202e\u2066-\u2069]/gu;

/** Spells out the characters that would steer a terminal. Line ends stay. */
export function printable(text: string): string {
  return text.replace(CONTROL_CHARACTER, (character) =>
    character === "\n" ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function shortAddress(address: Address): string {
  return `${address.slice(0, 8)}…${address.slice(-4)}`;
}

const nameWith = (namer?: Namer) => (address: Address) => namer?.(address) ?? shortAddress(address);
const indent = (text: string, depth = 1) => text.replace(/^/gm, "  ".repeat(depth));
const oneLine = (text: string) => text.replaceAll("\n", "\\n");
const lineOf = ({ file, line }: SourceLocation) => `${file === undefined ? "" : `${file}, `}line ${line}`;

/** Cuts each long string, such as a contract's code. A key or an address is short enough to stay whole. */
const shortArguments = (json: string) =>
  json
    .replace(/^\[(.*)\]$/s, "$1")
    .replace(/"((?:[^"\\]|\\.){0,60})(?:[^"\\]|\\.)*"?/gu, (whole, start) =>
      whole.length > MAX_ARGUMENT ? `"${start}…"` : whole,
    );

function formatCheck({ condition, field, passed, values, location }: CheckRecord, isExplained: boolean): string {
  // The explanation of a failure has its values.
  const compared = (passed || !isExplained ? values : []).map(({ label, value }) => `${label} = ${value}`).join(", ");
  const where = location ? ` (${lineOf(location)})` : "";
  return `condition ${condition}${field ? `, ${field}` : ""}${where}: ${passed ? "passed" : "failed"}${compared && `; ${compared}`}`;
}

/** The cause, the values compared, the source line with a marker, the call stack and the hint, over several lines. */
export function formatExplanation(error: Explanation, namer?: Namer): string {
  const { message, check, thrown, location, frames = [], hint } = error;
  const stack = frames.slice(0, MAX_FRAMES).map(({ name, contract, location: at }) => {
    const place = [contract && nameWith(namer)(contract), at && `${lineOf(at)}:${at.column}`]
      .filter(Boolean)
      .join(", ");
    return `at ${name}${place && ` (${place})`}`;
  });
  const details = [
    ...(check?.values ?? [])
      .filter(({ value }) => !message.includes(value))
      .map(({ label, value }) => `${label} = ${withNames(value, namer)}`),
    thrown && thrown.data !== "null" && `data: ${withNames(thrown.data, namer)}`,
    location && markSource(location),
    location?.file !== undefined && frames.length === 0 && `in ${lineOf(location)}`,
    ...stack,
    frames.length > MAX_FRAMES && `… ${frames.length - MAX_FRAMES} more`,
    hint && `hint: ${hint}`,
  ];
  return printable([oneLine(message), ...details.flatMap((line) => (line ? indent(line) : []))].join("\n"));
}

function summarizeTransaction(entry: TransactionEntry, namer: Namer | undefined): string {
  const name = nameWith(namer);
  const { status, source, type, address, chain, transfers, calls, deploys, fee } = entry;
  const shown = transfers.slice(0, 3).map(({ to, amount, token }) => {
    const funds = describeFunds(amount, token);
    return `${token ? funds.replace(token.tokenAddress, name(token.tokenAddress)) : funds} to ${name(to)}`;
  });
  const effects = [
    deploys && "deploys code",
    ...shown,
    transfers.length > shown.length && `${transfers.length - shown.length} more transfers`,
    ...calls.map(
      ({ contract, action, args }) =>
        `calls ${name(contract)}${action === null ? "" : ` ${action}(${shortArguments(args)})`}`,
    ),
    entry.changes?.length && summarizeChanges(entry.changes),
    status === "accepted" && fee > 0n && `fee ${formatAmount(fee)}`,
  ].filter(Boolean);
  const heading = [status === "refused" && "REFUSED", source !== "sent" && source, type, address, "from", name(chain)];
  return heading.filter(Boolean).join(" ") + (effects.length > 0 ? `: ${withNames(effects.join(", "), namer)}` : "");
}

function verdictOf({ status, idle, trigger }: RunEntry): string {
  if (status !== "succeeded" || !idle) return status === "failed" ? "FAILED" : status;
  return `succeeded, and generated nothing${trigger === "transaction" ? ", so the call stays unspent and will run again" : ""}`;
}

/** An entry in one line. */
export function summarizeEntry(entry: TraceEntry, namer?: Namer): string {
  const name = nameWith(namer);
  if (entry.kind === "note") {
    return printable(oneLine(entry.chain === BURN_ADDRESS ? entry.message : `${name(entry.chain)}: ${entry.message}`));
  }
  if (entry.kind === "transaction") return printable(oneLine(summarizeTransaction(entry, namer)));
  const when = entry.trigger === "interval" || entry.trigger === "datetime" ? ` at ${formatTime(entry.time)}` : "";
  return printable(
    oneLine(`${name(entry.chain)} runs ${entry.label}${entry.retry ? " again" : ""}${when}: ${verdictOf(entry)}`),
  );
}

function httpLines({ method, url, body, status, fault, mocked, nearest }: HttpRecord): string[] {
  const request = `http ${method} ${url}${body ? ` with ${body}` : ""}: ${status ?? fault}${mocked ? " (mocked)" : ""}`;
  return [request, ...(nearest ? [`  no mock answered; the nearest is ${nearest}`] : [])].map(oneLine);
}

function runDetails(run: RunEntry, namer: Namer | undefined): string[] {
  const name = nameWith(namer);
  return [
    ...run.checks.map((check) => withNames(formatCheck(check, run.error !== undefined), namer)),
    ...run.http.flatMap(httpLines),
    ...(run.mockedFunctions ?? []).map((call) => `${name(call.contract)} ${call.name}: ${call.value} (mocked)`),
    ...run.logs.map(({ message, line }) => `log${line ? ` (line ${line})` : ""}: ${oneLine(message)}`),
    ...(run.changes ?? []).map((change) => withNames(formatChange(change), namer)),
    ...(run.steps > 0 ? [`${run.steps} steps`] : []),
  ];
}

/** A whole trace as an indented tree, safe to print. `told` is an explanation that the reader has just seen. */
export function formatTrace(trace: Trace, namer?: Namer, told?: Pick<Explanation, "message">): string {
  const toldByRun = new Set(trace.flatMap(({ kind, error, parent }) => (kind === "run" && error ? [parent] : [])));
  const lines = inTreeOrder(trace).map(({ entry, depth }) => {
    const { error } = entry;
    const isToldBelow = entry.kind === "transaction" && entry.status === "refused" && toldByRun.has(entry.id);
    const details = [
      ...(entry.kind === "run" ? runDetails(entry, namer) : []),
      ...(entry.warnings ?? []).map((warning) => formatDiagnostic(warning)),
      ...(error && entry.kind !== "note" && !isToldBelow && !told?.message.includes(error.message)
        ? [formatExplanation(error, namer)]
        : []),
    ];
    // The run above it lists the changes.
    const heading = entry.kind === "transaction" ? { ...entry, changes: undefined } : entry;
    const text = [summarizeEntry(heading, namer), ...details.map((detail) => indent(printable(detail)))].join("\n");
    return indent(text, Math.min(depth, MAX_INDENT));
  });
  return lines.join("\n");
}
