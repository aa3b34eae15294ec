import { parentPort, workerData } from "node:worker_threads";
import { fileSetUp } from "./file-set-up.js";
import { Player } from "./play/player.js";
import { type Assignment, localSearcher } from "./search/searcher.js";
import type { WorkerData } from "./threads.js";
import { openWorld } from "./world/world.js";

// The entry of a thread that makes runs for the command. A rejection ends it, and the command hears why.

const { job, interrupted } = workerData as WorkerData;

async function serve(): Promise<void> {
  const player = await Player.open(await openWorld(fileSetUp(job).options));
  player.isStopped = () => Atomics.load(interrupted, 0) === 1;
  const searcher = localSearcher(player);
  parentPort?.on("message", async (assignment: Assignment) => parentPort?.postMessage(await searcher(assignment)));
}

void serve();
