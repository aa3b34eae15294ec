import type { Reply } from "../../control/types.js";
import { mainRunOf, runFor, runsIn } from "../../engine/replay/choose-run.js";
import type { RunEntry } from "../../engine/trace/entry.js";
import { DevnodeError, isError } from "../../support/errors.js";
import type { Replay, Replayable, ReplayControls } from "../api/replay.js";
import type { Addressable } from "../api/values.js";
import { known, toAddress } from "../inputs/inputs.js";
import { plain, withoutEnvelope } from "../outputs/outputs.js";
import { TraceTree, toExplanation } from "../outputs/traces.js";
import type { Session } from "../transport/session.js";

/** An address is given again after a refusal or a revert, so what has a trace is found by that. */
function runIn(given: Replayable): RunEntry | undefined {
  const { trace = given, address, trigger } = Object(given) as { trace?: unknown; address?: string; trigger?: string };
  if (!(trace instanceof TraceTree)) return undefined;
  const entries = TraceTree.entriesOf(trace);
  if (trigger !== undefined) return runsIn(entries).find((run) => run.trigger === trigger);
  const own = entries.find((entry) => entry.kind === "transaction" && entry.address === address);
  return own ? runFor(own, entries) : mainRunOf(entries);
}

function addressOf(given: Replayable): string | number {
  if (typeof given === "number") return given;
  const { id } = Object(given) as { id?: unknown };
  if (typeof id === "number") return id;
  if (isError(given) || given instanceof TraceTree)
    throw new DevnodeError("no_run", "It holds no run: no trigger ran, and a public function leaves no trace");
  return toAddress(given as Addressable);
}

export function toReplay(reply: Reply<"replay">): Replay {
  const { failure, ...rest } = withoutEnvelope(reply);
  return { ...plain(rest), ...(failure && { failure: toExplanation(failure) }) };
}

export function replayControls(session: Session): ReplayControls {
  return {
    async replay(of, options) {
      const run = of === undefined ? of : runIn(of);
      const address = run?.id ?? (of === undefined ? of : addressOf(of));
      const reply = await session.invoke("replay", { address, ...known(options, ["limit", "cursor"]) });
      const { contract, label, time } = reply.run;
      if (run && (run.chain !== contract || run.label !== label || run.time !== time))
        throw new DevnodeError("not_found", `The run of ${run.label} is gone: history went back to before it`);
      return toReplay(reply);
    },
  };
}
