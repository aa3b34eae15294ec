import { parentPort, workerData } from "node:worker_threads";
import { prepare } from "./job.js";
import { Player } from "./play/player.js";
import { Corpus } from "./search/corpus.js";
import { run } from "./search/run.js";
import { type Assignment, learn } from "./search/searcher.js";
import { revived, type WorkerData } from "./threads.js";
import { openWorld } from "./world/world.js";

// The entry of a thread that makes runs for the command. A rejection ends it, and the command hears why.

const { job, interrupted } = workerData as WorkerData;

async function serve(): Promise<void> {
  const { options, callsAll } = await prepare(job);
  const player = await Player.open(await openWorld(options, callsAll));
  player.isStopped = () => Atomics.load(interrupted, 0) === 1;
  const corpus = new Corpus();
  parentPort?.on("message", async ({ seed, index, news }: Assignment) => {
    for (const result of news) learn(corpus, revived(result));
    parentPort?.postMessage(await run(player, corpus, seed, index));
  });
}

void serve();
