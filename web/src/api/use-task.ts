import { useRef, useState } from "preact/hooks";
import { refresh } from "./live.js";
import { asError } from "./request.js";

export interface Task<T> {
  readonly isBusy: boolean;
  readonly result?: T;
  readonly error?: Error;
  /** Does nothing while an earlier run is under way, so a double click sends once. */
  run(work: () => Promise<T>): Promise<void>;
}

/** Something that the user set off, and what came of it. */
export function useTask<T = void>(): Task<T> {
  const [state, setState] = useState<Omit<Task<T>, "run">>({ isBusy: false });
  const isRunning = useRef(false);
  async function run(work: () => Promise<T>) {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    try {
      setState({ isBusy: false, result: await work() });
    } catch (thrown) {
      setState({ isBusy: false, error: asError(thrown) });
    }
    isRunning.current = false;
    refresh();
  }
  return { ...state, run };
}
