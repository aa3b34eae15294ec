import { useState } from "preact/hooks";
import type { Breakpoint } from "../../../src/engine/replay/views.js";
import type { Replay } from "./use-position.js";

/** Lines by the code that they are in, so that they carry over to its other runs while the page is open. */
const linesByCode = new Map<string, Set<number>>();

export interface Breakpoints {
  /** Reads them as they are now, also before the next rendering. */
  list(): Breakpoint[];
  toggle(breakpoint: Breakpoint): void;
}

export function useBreakpoints({ sources }: Replay): Breakpoints {
  const [, setChanges] = useState(0);
  return {
    list: () =>
      sources.flatMap(({ code }, source) =>
        [...(linesByCode.get(code) ?? [])].sort((a, b) => a - b).map((line) => ({ source, line })),
      ),
    toggle({ source, line }) {
      const code = sources[source]?.code ?? "";
      const lines = linesByCode.get(code) ?? new Set();
      if (!lines.delete(line)) lines.add(line);
      linesByCode.set(code, lines);
      setChanges((changes) => changes + 1);
    },
  };
}
