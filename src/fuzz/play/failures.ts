import type { Explanation, RunEntry, Trace, TransactionEntry } from "../../engine/trace/entry.js";
import { explain } from "../../engine/trace/explain.js";
import { shortAddress } from "../../engine/trace/format-trace.js";
import type { Address } from "../../protocol/address.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { messageOf } from "../../support/errors.js";
import type { FindingKind } from "../api.js";
import type { Invariant } from "../world/invariants.js";
import type { World } from "../world/world.js";

export interface Failure {
  /** The same for the same bug, however it was reached. */
  readonly key: string;
  readonly kind: FindingKind;
  readonly name: string;
  readonly contract?: string;
  readonly explanation: Explanation;
  /** The trace that holds it. A broken invariant has none. */
  readonly trace?: Trace;
}

export type Asset = "uco" | "tokens";

/** Whether a run of the step looked at what it was sent of an asset. */
export type ReadsFunds = (run: RunEntry, asset: Asset) => boolean;

/** Why a trigger that failed is no finding. */
export type Excuse = "fee" | "network";

export const isTrigger = ({ trigger }: RunEntry) => ["interval", "datetime", "oracle"].includes(trigger);

function failureOf(failure: Omit<Failure, "key">, place: unknown = ""): Failure {
  return { key: [failure.kind, failure.contract, failure.name, place].join(" ").trim(), ...failure };
}

function generatedBy(run: RunEntry, trace: Trace): TransactionEntry | undefined {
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

function failuresOfRun(world: World, run: RunEntry, trace: Trace, readsFunds: ReadsFunds): Failure[] {
  const cause = trace.find(
    (entry): entry is TransactionEntry => entry.id === run.parent && entry.kind === "transaction",
  );
  if (cause?.status === "refused" || excuseOf(run, trace)) return [];
  const found: Failure[] = [];
  const add = (kind: FindingKind, explanation: Explanation, place?: unknown) => {
    const contract = world.nameOf(run.chain) ?? shortAddress(run.chain);
    found.push(failureOf({ kind, contract, name: run.label, explanation, trace }, place));
  };
  const { error } = run;
  const refusal = generatedBy(run, trace)?.error;
  const slowness = run.warnings.find(({ code }) => code === "real-timeout");
  if (error?.code === "funds_stranded" && cause && assetsSent(cause, run.chain).some((each) => readsFunds(run, each)))
    add("funds_stranded", error);
  if (refusal) add("generated_refused", refusal, refusal.code);
  if (slowness) add("real_timeout", { code: slowness.code, message: slowness.message, location: slowness.location });
  else if (error && isTrigger(run)) add("trigger_failed", error, error.location?.line);
  return found;
}

/** A refused call is none, and neither is anything that happened while it was checked. */
export function failuresIn(world: World, trace: Trace, readsFunds: ReadsFunds): Failure[] {
  if (!trace.some((entry) => entry.error || entry.warnings?.length)) return [];
  return trace.flatMap((entry) => (entry.kind === "run" ? failuresOfRun(world, entry, trace, readsFunds) : []));
}

/** Of an invariant, or of an assertion in a hand-written step. */
export function thrownFailure(name: string, error: unknown, contract?: string): Failure {
  const explanation = error instanceof ContractFailure ? explain(error) : { code: "thrown", message: messageOf(error) };
  return failureOf({ kind: "invariant", name, contract, explanation }, "fails");
}

export async function failureOfInvariant({ name, target, check }: Invariant): Promise<Failure | undefined> {
  try {
    if ((await check()) !== false) return undefined;
    const explanation = { code: "false", message: `${name} is false` };
    return failureOf({ kind: "invariant", name, contract: target?.name, explanation });
  } catch (error) {
    return thrownFailure(name, error, target?.name);
  }
}
