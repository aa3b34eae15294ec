import { useEffect, useRef, useState } from "preact/hooks";
import { asError, request } from "../api/request.js";
import type { Given, Reply } from "../api/types.js";
import { navigate, useQueryParameter, withQuery } from "../router.js";

export type Replay = Reply<"replay">;
export type Stop = Reply<"replay_move">["stop"];
export type Frame = Stop["frames"][number];
export type Move = Omit<Given<"replay_move">, "address">;

export interface Position {
  readonly stop?: Stop;
  /** The stop before, against which values are marked as changed. */
  readonly previous?: Stop;
  readonly error?: Error;
  readonly isBusy: boolean;
  /** Moves wait their turn, and each starts where the one before it ended. */
  go(move: Move): void;
}

/** Safari allows a page only a few changes of its address in a second. */
const ADDRESS_DELAY_MS = 300;

/** Where the debugger stands in a run. The page's address follows, so that a step can be linked to. */
export function usePosition({ run, fingerprint, total }: Replay): Position {
  const linked = useQueryParameter("step");
  const [state, setState] = useState<Omit<Position, "go">>({ isBusy: true });
  const latest = useRef<{ stop?: Stop; waiting: Move[] }>({ waiting: [] }).current;

  async function work() {
    for (let move = latest.waiting[0]; move; move = latest.waiting[0]) {
      const previous = latest.stop;
      const outcome = await request("replay_move", {
        address: run.id,
        fingerprint,
        step: previous?.step,
        ...move,
      }).then(
        ({ stop }) => ({ stop, previous, error: undefined }),
        (thrown) => ({ stop: previous, error: asError(thrown) }),
      );
      latest.stop = outcome.stop;
      latest.waiting.splice(0, outcome.error ? latest.waiting.length : 1);
      setState({ ...outcome, isBusy: latest.waiting.length > 0 });
    }
  }

  function go(move: Move) {
    // A jump to a given step makes those that have yet to start pointless.
    if (move.step !== undefined) latest.waiting.splice(1);
    if (latest.waiting.push(move) === 1) void work();
    setState((last) => ({ ...last, isBusy: true }));
  }

  useEffect(() => go({ step: linked === "end" ? total : /^\d{1,15}$/.test(linked ?? "") ? Number(linked) : 0 }), []);
  const step = state.stop?.step;
  useEffect(() => {
    const { pathname } = location;
    const follow = () => pathname === location.pathname && navigate(withQuery({ step: step || "" }), { replace: true });
    const timer = step === undefined ? undefined : setTimeout(follow, ADDRESS_DELAY_MS);
    return () => clearTimeout(timer);
  }, [step]);
  return { ...state, go };
}
