import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { sha256Hex } from "../protocol/crypto/hash.js";
import { after, sleep } from "../support/timers.js";

/** The real node allows 20 requests a second. */
const REQUESTS_PER_WINDOW = 18;
const WINDOW_MS = 1000;
const SHARED_AS = "archethic-devnode recent requests";

/** By a byte of the origin's hash. A thread inherits the counts of the one that started it, so a process has one limit. */
const recentRequests = (getEnvironmentData(SHARED_AS) ?? new Int32Array(new SharedArrayBuffer(4 * 256))) as Int32Array;
setEnvironmentData(SHARED_AS, recentRequests);

export async function withinRate<T>(origin: string, request: () => Promise<T>): Promise<T> {
  const slot = Number.parseInt(sha256Hex(origin).slice(0, 2), 16);
  while (Atomics.add(recentRequests, slot, 1) >= REQUESTS_PER_WINDOW) {
    Atomics.sub(recentRequests, slot, 1);
    await sleep(20);
  }
  // The window starts at the answer, since the request may have been slow to arrive.
  return request().finally(() => after(WINDOW_MS, () => Atomics.sub(recentRequests, slot, 1)));
}
