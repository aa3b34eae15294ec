import type { Trace } from "../engine/trace/entry.js";
import { DevnodeError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import type { ControlContext } from "./action.js";
import { ACTIONS } from "./actions/index.js";
import { filesIn } from "./file-names.js";
import { read } from "./inputs/parameters.js";
import type { ActionName, ParametersOf, Reply } from "./types.js";
import { chainView } from "./views/views.js";

/** Where replies have traces. */
type Traced = {
  readonly trace?: Trace;
  readonly traces?: readonly Trace[];
  readonly firings?: readonly Traced[];
  readonly failures?: readonly Traced[];
};

function tracesOf({ trace, traces, firings, failures = [] }: Traced): readonly Trace[] {
  if (trace) return [trace];
  return traces ?? (firings ?? []).concat(failures).flatMap((each) => (each.trace ? [each.trace] : []));
}

/** `invoke` for a name and parameters that came from outside. */
export async function perform(context: ControlContext, name: string, given: unknown, signal?: AbortSignal) {
  const action = ACTIONS.get(name);
  if (!action) {
    const shown = name.slice(0, 80);
    throw new DevnodeError("unknown_action", `There is no action "${shown}".${didYouMean(shown, ACTIONS.keys())}`);
  }
  const parameters = read(action.shape(), given ?? {});
  try {
    const fields: Traced & { chain?: object } = await context.engine.reading(() =>
      action.run(context, parameters, signal),
    );
    const chain = Object.assign(chainView(context.engine), fields.chain);
    const reply = Object.assign({ result: "ok", chain }, fields);
    reply.chain = chain;
    const traces = tracesOf(fields);
    return traces.length > 0 ? Object.assign(reply, { files: filesIn(context.engine, traces) }) : reply;
  } catch (error) {
    // A read of a closed store fails in SQLite's words, and the engine has better ones.
    if (!(error instanceof DevnodeError)) await context.engine.settled();
    throw error;
  }
}

/**
 * Runs a control action in this process. It rejects with a `DevnodeError`, and with a `ControlError` where there is a
 * trace or an explanation.
 *
 * @example const { fired } = await invoke({ engine, wallet }, "advance_time", { by: "30d" });
 */
export function invoke<Name extends ActionName>(
  context: ControlContext,
  name: Name,
  parameters: ParametersOf<Name>,
  signal?: AbortSignal,
): Promise<Reply<Name>> {
  return perform(context, name, parameters, signal) as Promise<Reply<Name>>;
}
