import { parentPort, workerData } from "node:worker_threads";
import { prepare } from "./job.js";
import { Player } from "./play/player.js";
import { type Assignment, localSearcher } from "./search/searcher.js";
import { revived, type WorkerData } from "./threads.js";
import { openWorld } from "./world/world.js";

// The entry of a thread that makes runs for the command. A rejection ends it, and the command hears why.

const { job, interrupted } = workerData as WorkerData;

async function serve(): Promise<void> {
  const { options, callsAll } = await prepare(job);
  const player = await Player.open(await openWorld(options, callsAll));
  player.isStopped = () => Atomics.load(interrupted, 0) === 1;
  const searcher = localSearcher(player);
  parentPort?.on("message", async (assignment: Assignment) => {
    parentPort?.postMessage(await searcher({ ...assignment, news: assignment.news.map(revived) }));
  });
}

void serve();
