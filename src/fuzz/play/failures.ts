import type { Explanation, RunEntry, Trace, TransactionEntry } from "../../engine/trace/entry.js";
import { clip } from "../../engine/trace/explain.js";
import { shortAddress } from "../../engine/trace/format-trace.js";
import type { Address } from "../../protocol/address.js";
import type { FindingKind } from "../api.js";
import type { Contracts } from "../world/contracts.js";
import type { World } from "../world/world.js";
import { assertionOf, explainThrown } from "./thrown.js";

/** What a finding is about. */
export interface Subject {
  readonly kind: Exclude<FindingKind, "untested">;
  readonly name: string;
  readonly contract?: { readonly name: string; readonly address: Address };
}

export interface Failure extends Subject {
  /** The same for the same bug, however it was reached. */
  readonly key: string;
  readonly explanation: Explanation;
  /** The trace that holds it. A broken invariant has none. */
  readonly trace?: Trace;
}

export type Asset = "uco" | "tokens";

/** Whether a run of the step looked at what it was sent of an asset. */
export type ReadsFunds = (run: RunEntry, asset: Asset) => boolean;

/** Why a trigger that failed is no finding. */
export type Excuse = "fee" | "network";

const LONGEST_EXAMPLE = 200;

export const lineOf = ({ location }: Explanation) => (location ? ` at line ${location.line}` : "");

export const isTrigger = ({ trigger }: RunEntry) => ["interval", "datetime", "oracle"].includes(trigger);

export const titleOf = ({ name, contract }: Omit<Subject, "kind">) => (contract ? `${name} of ${contract.name}` : name);

export function failureOf(subject: Subject, explanation: Explanation, place: unknown = "", trace?: Trace): Failure {
  return { ...subject, key: `${subject.kind} ${titleOf(subject)} ${place}`.trim(), explanation, trace };
}

/** Of an invariant or a transition, or of an assertion in a hand-written step. */
export const thrownFailure = (subject: Subject, error: unknown) =>
  failureOf(subject, explainThrown(error), `fails ${assertionOf(error)}`);

export function contractAt(world: World, { targets }: Contracts, address: Address) {
  const name = targets.find((target) => target.address === address)?.name ?? world.nameOf(address);
  return { name: name ?? shortAddress(address), address };
}

export function causeOf(run: RunEntry, trace: Trace): TransactionEntry | undefined {
  return trace.find((entry): entry is TransactionEntry => entry.kind === "transaction" && entry.id === run.parent);
}

export function generatedBy(run: RunEntry, trace: Trace): TransactionEntry | undefined {
  return trace.find((entry): entry is TransactionEntry => entry.kind === "transaction" && entry.parent === run.id);
}

export function excuseOf(run: RunEntry, trace: Trace): Excuse | undefined {
  if (run.http.some(({ fault }) => fault === "forbidden")) return "network";
  const generated = isTrigger(run) ? generatedBy(run, trace) : undefined;
  return generated?.error?.lacksOnlyFee ? "fee" : undefined;
}

function assetsSent({ transfers }: TransactionEntry, contract: Address): Asset[] {
  return transfers.filter(({ to }) => to === contract).map(({ token }) => (token ? "tokens" : "uco"));
}

/** A `throw` is meant, and a condition that raises only refuses. */
function isCrash({ code, frames }: Explanation): boolean {
  if (code === "state_exceed_threshold" || code === "invalid_trigger_output") return true;
  return code !== "contract_throw" && code !== "funds_stranded" && /^actions /.test(frames?.at(-1)?.name ?? "");
}

function failuresOfRun(world: World, contracts: Contracts, run: RunEntry, trace: Trace, readsFunds: ReadsFunds) {
  const found: Failure[] = [];
  if (excuseOf(run, trace)) return found;
  const add = (kind: Subject["kind"], explanation: Explanation, place?: unknown) => {
    const subject = { kind, name: run.label, contract: contractAt(world, contracts, run.chain) };
    found.push(failureOf(subject, explanation, place, trace));
  };
  const { error } = run;
  if (error && run.trigger === "transaction" && isCrash(error)) add("crash", error, error.location?.line);
  const cause = causeOf(run, trace);
  if (cause?.status === "refused") return found;
  const refusal = generatedBy(run, trace)?.error;
  const slowness = run.warnings.find(({ code }) => code === "real-timeout");
  if (error?.code === "funds_stranded" && cause && assetsSent(cause, run.chain).some((each) => readsFunds(run, each)))
    add("funds_stranded", error);
  if (refusal) add("generated_refused", refusal, refusal.code);
  if (slowness) add("real_timeout", { code: slowness.code, message: slowness.message, location: slowness.location });
  else if (error && isTrigger(run)) add("trigger_failed", error, error.location?.line);
  return found;
}

/** Of a call that was refused, only a crash counts. */
export function failuresIn(world: World, contracts: Contracts, trace: Trace, readsFunds: ReadsFunds): Failure[] {
  if (!trace.some((entry) => entry.error || entry.warnings?.length)) return [];
  return trace.flatMap((run) => (run.kind === "run" ? failuresOfRun(world, contracts, run, trace, readsFunds) : []));
}

export function crashWarning(failure: Failure): string {
  const { explanation, contract, trace = [] } = failure;
  const calls = trace.flatMap((entry) => (entry.kind === "transaction" ? entry.calls : []));
  const args = calls.findLast((call) => call.contract === contract?.address)?.args ?? "[]";
  const example = args === "[]" ? "" : ` (with the arguments ${clip(args, LONGEST_EXAMPLE)})`;
  return `${titleOf(failure)} raises${lineOf(explanation)}, after its condition passed: ${explanation.message}${example}`;
}
