import { useEffect, useState } from "preact/hooks";
import { revision } from "./live.js";
import { asError, codeOf, request } from "./request.js";
import type { ActionName, Given, Reply } from "./types.js";

/** Longer after a slow read and under a stream of changes, so that a busy node spends its time on the chain. */
function restAfter(readsInARow: number, tookMs: number): number {
  return Math.min(2000, Math.max(Math.min(readsInARow * 150, 900), 3 * tookMs));
}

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
    const isStale = () => seen === undefined || (seen !== revision.value && !document.hidden);
    async function catchUp() {
      if (isBusy) return;
      isBusy = true;
      for (let round = 1; !isStopped && isStale(); round++) {
        seen = revision.value;
        const start = performance.now();
        const result: Query<T> = await load().then(
          (data) => ({ data }),
          (thrown) => ({ error: asError(thrown) }),
        );
        const isUnreachable = codeOf(result.error) === "unreachable" || codeOf(result.error) === "closed";
        // What was last seen stays on show while the node is away.
        if (!isStopped) setState((last) => (isUnreachable && last.key === key ? last : { key, ...result }));
        await new Promise((resolve) => setTimeout(resolve, restAfter(round, performance.now() - start)));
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
