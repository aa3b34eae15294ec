/// <reference lib="es2024.sharedmemory" />
import { MessageChannel } from "node:worker_threads";

// A node may run inside a test whose fake timers replace setTimeout and setImmediate, in node:timers too, and even
// before this module loads. So these timers are built on what no runner fakes.

export interface Timer {
  cancel(): void;
}

/** Calls back once sockets and other timers have had their turn, as `setImmediate` does. */
export function soon(callback: () => void): Timer {
  // Each call has its own channel, since Node.js reads one port's messages without a pause for sockets.
  const { port1, port2 } = new MessageChannel();
  let isCancelled = false;
  port1.once("message", () => {
    port1.close();
    if (!isCancelled) callback();
  });
  port2.postMessage(null);
  return {
    cancel() {
      isCancelled = true;
    },
  };
}

/** Calls back after some real milliseconds, as `setTimeout` does. It keeps no process alive. */
export function after(milliseconds: number, callback: () => void): Timer {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  let isCancelled = false;
  void Promise.resolve(Atomics.waitAsync(cell, 0, 0, milliseconds).value).then(() => {
    if (!isCancelled) callback();
  });
  return {
    cancel() {
      isCancelled = true;
      Atomics.notify(cell, 0);
    },
  };
}

export const nextTurn = (): Promise<void> => new Promise((resolve) => soon(resolve));

/** Keeps the process alive while it waits. */
export async function sleep(milliseconds: number): Promise<void> {
  const { port1 } = new MessageChannel();
  port1.ref();
  await new Promise<void>((resolve) => after(milliseconds, resolve));
  port1.close();
}
