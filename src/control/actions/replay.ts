import type { Engine } from "../../engine/engine.js";
import { runsIn, transactionOf } from "../../engine/replay/choose-run.js";
import { destinationOf } from "../../engine/replay/moves.js";
import type { Replay } from "../../engine/replay/replay.js";
import { readSteps } from "../../engine/replay/steps.js";
import { readParts, readStop } from "../../engine/replay/stop.js";
import { MOVES, SCOPES } from "../../engine/replay/views.js";
import type { RunEntry, Trace } from "../../engine/trace/entry.js";
import { type Namer, summarizeEntry } from "../../engine/trace/format-trace.js";
import type { Address } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { namerFor } from "../accounts.js";
import { action } from "../action.js";
import * as p from "../inputs/parameters.js";
import { openReplay } from "../open-replay.js";

const DEFAULT_STEPS = 1000;
const MAX_STEPS = 10_000;
const MAX_RUNS_LISTED = 100;

const address = p
  .addressOrNumber(
    "An entry's id, a transaction's address, or a genesis address for its latest run; else the latest of all.",
  )
  .optional();
const fingerprint = p
  .line("As `/replay` gave it. A run that has taken the id since, after a revert, is then refused.")
  .optional();
const step = p.integer("A step's number, from 0. The replay's `total` stands for its end.").default(0);
const frame = p.integer("Which frame of the stack, from 0 for the innermost.").default(0);

function runView(run: RunEntry, trace: Trace, namer: Namer) {
  const { id, time, chain: contract, trigger, label, status } = run;
  const isInVain = !run.error && transactionOf(run, trace)?.status === "refused";
  const summary = summarizeEntry({ ...run, idle: run.idle && !isInVain }, namer);
  return {
    id,
    time,
    contract,
    trigger,
    label,
    status,
    summary: isInVain ? `${summary}, but its transaction was refused` : summary,
  };
}

function openSame(engine: Engine, address: Address | number | undefined, fingerprint: string | undefined): Replay {
  const replay = openReplay(engine, address);
  if (fingerprint === undefined || fingerprint === replay.fingerprint()) return replay;
  throw new DevnodeError(
    "not_found",
    `Run ${replay.run.entry.id} is gone: history went back, and another run has its number`,
  );
}

export const replayActions = {
  replay: action({
    summary: "Runs a past run of a script again, as it was then, and gives its statements. It changes nothing.",
    replies:
      "`run` and its `fingerprint`; the `runs` of its trace; `total`, `steps` and `next`; the `sources` and `logs`; what became of its `transaction`; and `failure`, if it failed or that was refused.",
    inPath: "address",
    parameters: {
      address,
      fingerprint,
      limit: p
        .integer(`How many steps to return at most; ${DEFAULT_STEPS} if absent.`, 0, MAX_STEPS)
        .default(DEFAULT_STEPS),
      cursor: p.integer("The first step to return: any number, or the `next` of the page before.").default(0),
    },
    run({ engine }, { address, fingerprint, limit, cursor }) {
      const replay = openSame(engine, address, fingerprint);
      const { total, sources, logs, failure } = replay;
      const { entry, trace } = replay.run;
      const steps = limit > 0 ? readSteps(replay, cursor, limit) : [];
      const namer = namerFor(engine);
      const runs = runsIn(trace);
      const first = Math.max(0, runs.indexOf(entry) - MAX_RUNS_LISTED / 2);
      const transaction = transactionOf(entry, trace);
      return {
        run: runView(entry, trace, namer),
        fingerprint: replay.fingerprint(),
        runs: runs.slice(first, first + MAX_RUNS_LISTED).map((each) => runView(each, trace, namer)),
        total,
        steps,
        next: cursor + steps.length < total ? cursor + steps.length : null,
        sources,
        logs,
        transaction: transaction && {
          id: transaction.id,
          address: transaction.address,
          status: transaction.status,
          summary: summarizeEntry(transaction, namer),
        },
        failure,
      };
    },
  }),

  replay_move: action({
    summary: "Moves through a replay as a debugger does, forwards or backwards. The node keeps no position.",
    replies:
      "`stop`: the `step` reached, the `reason`, the `frames` with their values, and the state's `changes` so far.",
    inPath: "address",
    parameters: {
      address,
      fingerprint,
      step,
      move: p.choice("From that step. `origin` finds where a `variable` or a `key` was set.", MOVES).default("stay"),
      breakpoints: p
        .list(
          "Lines at which to stop on the way.",
          p.fields({
            source: p.integer("An index in the replay's `sources`."),
            line: p.integer("From 1.", 1),
            condition: p.text("An expression. It stops only where that is truthy.").optional(),
          }),
        )
        .optional(),
      variable: p.text("For `origin`: a variable of the frame.").optional(),
      key: p.text("For `origin`: a key of the state.").optional(),
      frame,
    },
    run({ engine }, { address, fingerprint, ...request }) {
      if (request.move === "origin") p.exactlyOne({ variable: request.variable, key: request.key });
      const replay = openSame(engine, address, fingerprint);
      return { stop: readStop(replay, destinationOf(replay, request)) };
    },
  }),

  replay_value: action({
    summary: "Opens a scope, a list, a map or a long text at one step of a replay.",
    replies: "`items`, each with its `name`, `text` and `size`; and `size`, how many there are in all.",
    inPath: "address",
    parameters: {
      address,
      fingerprint,
      step,
      frame,
      scope: p.choice("Where the value is.", SCOPES).default("variables"),
      expression: p.text("In place of a scope: code to compute there, whose value is the only item.").optional(),
      path: p.list("Positions, each among the items of the one before.", p.integer("From 0.")).optional(),
      offset: p.integer("The first item to return.").default(0),
      limit: p.limit,
    },
    run: ({ engine }, { address, fingerprint, ...request }) =>
      readParts(openSame(engine, address, fingerprint), request),
  }),
};
