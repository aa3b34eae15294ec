import type { ControlContext } from "../../../control/action.js";
import { feedOf } from "../../../control/actions/traces.js";
import { walletView } from "../../../control/actions/wallet.js";
import { type Failure, failureView } from "../../../control/views/outcomes.js";
import { blockView, type StoredSummary, settingsView, storedSummary } from "../../../control/views/views.js";
import type { LogRecord } from "../../../engine/trace/entry.js";
import { failuresIn } from "../../../engine/trace/read-trace.js";
import type { EngineEvents } from "../../../engine/workspace/events.js";
import type { Address } from "../../../protocol/address.js";
import { after, type Timer } from "../../../support/timers.js";

/** The payload of each topic's events. */
export interface TopicEvents {
  transactions: StoredSummary;
  refusals: Failure;
  blocks: ReturnType<typeof blockView>;
  /** `entry` is absent for a public function, which leaves no trace. */
  logs: LogRecord & { readonly contract: Address; readonly time: number; readonly entry?: number };
  oracle: EngineEvents["oracle"];
  clock: EngineEvents["clock"];
  reverts: EngineEvents["revert"];
  /** The entries of one trace, oldest first, as `/activity` lists them. */
  traces: { readonly entries: ReturnType<typeof feedOf> };
  pool: { readonly size: number };
  progress: EngineEvents["progress"];
  settings: ReturnType<typeof settingsView>;
  snapshots: EngineEvents["snapshot"];
  wallet: ReturnType<typeof walletView>;
}

export type Topic = keyof TopicEvents;

/** Starts listening, and returns what stops it. A payload is made only if some client is to be sent it. */
type Source<Name extends Topic> = (
  context: ControlContext,
  publish: (make: () => TopicEvents[Name]) => void,
) => () => void;

const POOL_QUIET_MS = 50;

const together =
  (...stops: (() => void)[]) =>
  () => {
    for (const stop of stops) stop();
  };

export const SOURCES: { readonly [Name in Topic]: Source<Name> } = {
  transactions: ({ engine }, publish) =>
    engine.events.on("transaction", (stored) => publish(() => storedSummary(stored))),
  refusals: ({ engine }, publish) =>
    engine.events.on("trace", (trace) => {
      for (const entry of failuresIn(trace)) publish(() => failureView(entry));
    }),
  blocks: ({ engine }, publish) => engine.events.on("block", (block) => publish(() => blockView(block))),
  logs: ({ engine }, publish) =>
    together(
      engine.events.on("log", (log) => {
        const time = engine.now();
        publish(() => ({ ...log, time }));
      }),
      engine.events.on("trace", (trace) => {
        for (const run of trace) {
          if (run.kind !== "run" || run.status === "superseded") continue;
          for (const log of run.logs) publish(() => ({ ...log, contract: run.chain, time: run.time, entry: run.id }));
        }
      }),
    ),
  oracle: ({ engine }, publish) => engine.events.on("oracle", (price) => publish(() => price)),
  clock: ({ engine }, publish) => engine.events.on("clock", (clock) => publish(() => clock)),
  reverts: ({ engine }, publish) => engine.events.on("revert", (revert) => publish(() => revert)),
  traces: ({ engine }, publish) =>
    engine.events.on("trace", (trace) => publish(() => ({ entries: feedOf(engine, trace) }))),
  pool({ engine: { events, pool } }, publish) {
    // Counting the pool takes time, so it is done once for a burst of changes.
    let size = pool.size();
    let timer: Timer | undefined;
    const count = () => {
      timer = undefined;
      try {
        const now = pool.size();
        if (now !== size) publish(() => ({ size: now }));
        size = now;
      } catch (error) {
        events.emit("error", error);
      }
    };
    const changed = () => {
      timer ??= after(POOL_QUIET_MS, count);
    };
    const stops = (["pooled", "dropped", "block", "revert"] as const).map((name) => events.on(name, changed));
    return together(...stops, () => timer?.cancel());
  },
  progress: ({ engine }, publish) => engine.events.on("progress", (progress) => publish(() => progress)),
  settings: ({ engine }, publish) => engine.events.on("settings", (settings) => publish(() => settingsView(settings))),
  snapshots: ({ engine }, publish) => engine.events.on("snapshot", (snapshot) => publish(() => snapshot)),
  wallet: ({ wallet }, publish) => wallet.onChange((state) => publish(() => walletView(state))),
};

export const TOPICS = Object.keys(SOURCES) as Topic[];
