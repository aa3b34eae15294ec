import { useEffect, useState } from "preact/hooks";
import { revision } from "./live.js";
import { asError, codeOf, request } from "./request.js";
import type { ActionName, Given, Reply } from "./types.js";

const MIN_REST_MS = 200;
const MAX_REST_MS = 2000;
/** A read rests this many times as long as it took, so a busy node spends its time on the chain. */
const REST_FACTOR = 3;

/** With neither field, it is loading. */
export interface Query<T> {
  readonly data?: T;
  readonly error?: Error;
}

/** Loads now, and again after each change of the node, one read at a time. `key` stands for what `load` reads. */
export function useLive<T>(key: string, load: () => Promise<T>): Query<T> {
  const [state, setState] = useState<Query<T> & { key?: string }>({});
  useEffect(() => {
    let isStopped = false;
    let isBusy = false;
    let seen: number | undefined;
    async function catchUp() {
      if (isBusy) return;
      isBusy = true;
      while (!isStopped && seen !== revision.value && (seen === undefined || !document.hidden)) {
        seen = revision.value;
        const start = performance.now();
        const result: Query<T> = await load().then(
          (data) => ({ data }),
          (thrown) => ({ error: asError(thrown) }),
        );
        const isUnreachable = codeOf(result.error) === "unreachable" || codeOf(result.error) === "closed";
        // What was last seen stays on show while the node is away.
        if (!isStopped) setState((last) => (isUnreachable && last.key === key ? last : { key, ...result }));
        const rest = isUnreachable ? MAX_REST_MS / 2 : REST_FACTOR * (performance.now() - start);
        await new Promise((resolve) => setTimeout(resolve, Math.min(MAX_REST_MS, Math.max(MIN_REST_MS, rest))));
        if (isUnreachable) seen = -1;
      }
      isBusy = false;
    }
    void catchUp();
    const stopListening = revision.listen(catchUp);
    document.addEventListener("visibilitychange", catchUp);
    return () => {
      isStopped = true;
      stopListening();
      document.removeEventListener("visibilitychange", catchUp);
    };
  }, [key]);
  return state.key === key ? state : {};
}

export function useQuery<Name extends ActionName>(name: Name, given: Given<Name>): Query<Reply<Name>> {
  return useLive(name + JSON.stringify(given), () => request(name, given));
}
