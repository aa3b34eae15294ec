import { LRUCache } from "lru-cache";
import type { Engine } from "../engine/engine.js";
import { mainRunOf, runFor } from "../engine/replay/choose-run.js";
import { Replay } from "../engine/replay/replay.js";
import type { RunEntry, Trace } from "../engine/trace/entry.js";
import type { Address } from "../protocol/address.js";
import { DevnodeError } from "../support/errors.js";
import { findTrace } from "./actions/traces.js";

/** A debugger asks for the same run at each step. */
const opened = new WeakMap<Engine, LRUCache<string, Replay>>();
const MAX_OPEN = 4;

function latestRun({ traces, failedReads }: Engine, chain?: Address): [RunEntry, Trace] | undefined {
  const [latest] = traces.activity({ limit: 1, kinds: ["trigger"], chain });
  const read = failedReads.after(latest?.id ?? 0).findLast((each) => chain === undefined || each.chain === chain);
  if (read) return [read, [read]];
  const trace = latest && traces.ofEntry(latest.id);
  const run = trace && mainRunOf(trace.filter((entry) => chain === undefined || entry.chain === chain));
  return run && [run, trace];
}

function findRun(engine: Engine, wanted: Address | number | undefined): [RunEntry, Trace] {
  if (wanted === undefined) {
    const latest = latestRun(engine);
    if (latest) return latest;
    throw new DevnodeError("no_run", "No contract has run yet");
  }
  const trace = findTrace(engine, wanted);
  const entry = trace.findLast(
    (each) => each.id === wanted || (each.kind === "transaction" && each.address === wanted),
  );
  if (!entry) {
    const latest = latestRun(engine, String(wanted));
    const sent = mainRunOf(trace);
    if (latest || sent) return latest ?? [sent as RunEntry, trace];
    throw new DevnodeError("no_run", `${wanted} has not run, and its latest transaction ran no contract`);
  }
  const run = runFor(entry, trace);
  if (run) return [run, trace];
  const reason = entry.id === 0 ? "is too old: its trace is no longer kept" : "ran no contract";
  const refusal = entry.error ? `. It was refused: ${entry.error.message}` : "";
  throw new DevnodeError(
    "no_run",
    `${typeof wanted === "number" ? "Entry" : "Transaction"} ${wanted} ${reason}${refusal}`,
  );
}

/** By an entry's id, a transaction's address, or a genesis address for its latest run. Without any, the latest of all. */
export function openReplay(engine: Engine, wanted: Address | number | undefined): Replay {
  const replays = opened.get(engine) ?? new LRUCache({ max: MAX_OPEN });
  opened.set(engine, replays);
  const known = (id: unknown) => replays.get(`${engine.store.revision} ${id}`);
  const open = known(wanted);
  if (open) return open;
  const [run, trace] = findRun(engine, wanted);
  const replay = known(run.id) ?? new Replay(engine, engine.coverage.sources, run, trace);
  replays.set(`${engine.store.revision} ${run.id}`, replay);
  return replay;
}
