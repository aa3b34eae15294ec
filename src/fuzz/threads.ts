import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { PACKAGE_ROOT } from "../support/package-root.js";
import type { Searchers } from "./campaign.js";
import type { FileJob } from "./file-set-up.js";
import type { RunResult } from "./search/run-log.js";
import type { Searcher } from "./search/searcher.js";

export interface WorkerData {
  readonly job: FileJob;
  /** Its one cell is set when runs must end early. */
  readonly interrupted: Int32Array;
}

const WORKER_FILE = join(PACKAGE_ROOT, "dist/cli/fuzz-worker.js");

function searcherIn(worker: Worker): Searcher {
  let failure: unknown;
  let waiting: { resolve(result: RunResult): void; reject(error: unknown): void } | undefined;
  worker.on("message", (result: RunResult) => waiting?.resolve(result));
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
export function startThreads(job: FileJob, count: number): Searchers & { close(): Promise<unknown> } {
  const workerData: WorkerData = { job, interrupted: new Int32Array(new SharedArrayBuffer(4)) };
  const workers = Array.from({ length: count }, () => new Worker(WORKER_FILE, { workerData }));
  return {
    all: workers.map(searcherIn),
    interrupt: () => Atomics.store(workerData.interrupted, 0, 1),
    close: () => Promise.all(workers.map((worker) => worker.terminate())),
  };
}
