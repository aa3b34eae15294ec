import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { isList, type Value, ValueMap } from "../protocol/value/value.js";
import { PACKAGE_ROOT } from "../support/package-root.js";
import type { Searchers } from "./campaign.js";
import type { Job } from "./job.js";
import type { RunResult } from "./search/run-log.js";
import type { Searcher } from "./search/searcher.js";
import { callsOf } from "./steps/step.js";

export interface WorkerData {
  readonly job: Job;
  /** Its one cell is set when runs must end early. */
  readonly interrupted: Int32Array;
}

const WORKER_FILE = join(PACKAGE_ROOT, "dist/cli/fuzz-worker.js");

/** A map loses its class on the way between threads. */
function revivedValue(value: Value): Value {
  if (typeof value !== "object" || value === null) return value;
  return isList(value)
    ? value.map(revivedValue)
    : new ValueMap(value.keys.map(revivedValue), value.values.map(revivedValue));
}

/** Mends, in place, a result that came from another thread. */
export function revived(result: RunResult): RunResult {
  const steps = [...result.discoveries, ...result.failures].flatMap(({ steps }) => steps);
  for (const call of new Set(steps.flatMap(callsOf)))
    Object.assign(call, { args: revivedValue(call.args), content: revivedValue(call.content) });
  return result;
}

function searcherIn(worker: Worker): Searcher {
  let failure: unknown;
  let waiting: { resolve(result: RunResult): void; reject(error: unknown): void } | undefined;
  worker.on("message", (result: RunResult) => waiting?.resolve(revived(result)));
  worker.on("error", (error) => {
    failure = error;
    waiting?.reject(error);
  });
  return (assignment) =>
    new Promise((resolve, reject) => {
      waiting = { resolve, reject };
      if (failure) reject(failure);
      else worker.postMessage(assignment);
    });
}

/** Each thread has a node of its own. */
export function startThreads(job: Job, count: number): Searchers & { close(): Promise<unknown> } {
  const workerData: WorkerData = { job, interrupted: new Int32Array(new SharedArrayBuffer(4)) };
  const workers = Array.from({ length: count }, () => new Worker(WORKER_FILE, { workerData, stdout: true }));
  // What a set-up prints, the main thread's has printed already.
  for (const { stdout } of workers) stdout.resume();
  return {
    all: workers.map(searcherIn),
    interrupt: () => Atomics.store(workerData.interrupted, 0, 1),
    close: () => Promise.all(workers.map((worker) => worker.terminate())),
  };
}
