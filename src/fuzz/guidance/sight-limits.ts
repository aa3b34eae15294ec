import type { Engine } from "../../engine/engine.js";
import { TIMEOUT_WARNING_SHARE } from "../../protocol/contract/host.js";
import { hashText } from "../random.js";
import type { Contracts } from "../world/contracts.js";
import type { Listener } from "./listener.js";

/** Below this, a run's time says nothing of how it could grow. */
const TRIFLING_MS = 15;

/** Tells the listener of comparisons that no code makes, so that they become goals like any other. */
export function sightLimits(engine: Engine, { targets, ticksPerSecond }: Contracts, listener: Listener): void {
  const sight = (name: string, left: number, right: number) =>
    listener.sight(hashText(name), { relation: "<", left, right, holds: left < right });
  for (const { contract, rows } of engine.costs.report()) {
    for (const [name, { estimatedMs, limitMs }] of rows) {
      if (estimatedMs >= TRIFLING_MS) sight(contract + name, estimatedMs, limitMs * TIMEOUT_WARNING_SHARE);
    }
  }
  // With ticks on the way, a datetime may be too far for any jump that is drawn.
  for (const {
    address,
    interface: { triggers },
  } of ticksPerSecond > 0 ? targets : []) {
    for (const trigger of triggers)
      if (trigger.kind === "datetime") sight(address + trigger.at, engine.now(), trigger.at);
  }
}
