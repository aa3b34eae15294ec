import type { Reply } from "../../control/types.js";
import { identityOf, mainRunOf, runFor, runsIn } from "../../engine/replay/choose-run.js";
import type { RunEntry, Trace } from "../../engine/trace/entry.js";
import { DevnodeError, isError } from "../../support/errors.js";
import type { Replay, Replayable, ReplayControls } from "../api/replay.js";
import type { Addressable } from "../api/values.js";
import { known, toAddress } from "../inputs/inputs.js";
import { plain, withoutEnvelope } from "../outputs/outputs.js";
import { TraceTree, toExplanation } from "../outputs/traces.js";
import type { Session } from "../transport/session.js";

/** An address is given again after a refusal or a revert, so what has a trace is found by that. */
function runIn(given: Replayable): [RunEntry, Trace] | undefined {
  const { trace = given, address, trigger } = Object(given) as { trace?: unknown; address?: string; trigger?: string };
  if (!(trace instanceof TraceTree)) return undefined;
  const entries = TraceTree.entriesOf(trace);
  const own = entries.find((entry) => entry.kind === "transaction" && entry.address === address);
  const main = own ? runFor(own, entries) : mainRunOf(entries);
  const run = trigger === undefined ? main : runsIn(entries).find((each) => each.trigger === trigger);
  return run && [run, entries];
}

function addressOf(given: Replayable): string | number {
  if (typeof given === "number") return given;
  const { id } = Object(given) as { id?: unknown };
  if (typeof id === "number") return id;
  if (isError(given) || given instanceof TraceTree)
    throw new DevnodeError("no_run", "It holds no run: no code of a script ran");
  return toAddress(given as Addressable);
}

async function requireKept({ invoke }: Session, run: RunEntry, trace: Trace): Promise<void> {
  const { trace: present } = await invoke("trace", { address: run.id });
  const same = runsIn(present).find(({ id }) => id === run.id);
  if (same && identityOf(same, present) === identityOf(run, trace)) return;
  throw new DevnodeError("not_found", `The run of ${run.label} is gone: history went back to before it`);
}

export function toReplay(reply: Reply<"replay">): Replay {
  const { failure, fingerprint: _fingerprint, ...rest } = withoutEnvelope(reply);
  return { ...plain(rest), ...(failure && { failure: toExplanation(failure) }) };
}

export function replayControls(session: Session): ReplayControls {
  return {
    async replay(of, options) {
      const held = of === undefined ? of : runIn(of);
      if (held) await requireKept(session, ...held);
      const address = held?.[0].id ?? (of === undefined ? of : addressOf(of));
      return toReplay(await session.invoke("replay", { address, ...known(options, ["limit", "cursor"]) }));
    },
  };
}
