import type { Trace } from "../../../src/engine/trace/entry.js";
import { inTreeOrder } from "../../../src/engine/trace/read-trace.js";
import type { Entry, RunEntry, TransactionEntry } from "../api/types.js";
import { countOf } from "../format/numbers.js";
import { brief } from "../format/text.js";
import { paths } from "../router.js";
import { Diagnostics } from "../source/diagnostics.js";
import { Icon } from "../ui/icon.js";
import { Badge, Panel, useSome } from "../ui/layout.js";
import { ChainLink, HexLink, LongText } from "../ui/values.js";
import { Compared, Failure } from "./failure.js";
import { ARGUMENTS_SHOWN, Headline, KindIcon, kindOf } from "./headline.js";
import { Logs } from "./logs.js";
import { StateDiff } from "./state-diff.js";

const MAX_INDENT = 8;

/** The order depends only on ids and parents, which JSON leaves as they are. */
const ordered = (trace: readonly Entry[]) => inTreeOrder(trace as Trace) as { entry: Entry; depth: number }[];

function RunDetails({ run, isKept }: { run: RunEntry; isKept: boolean }) {
  return (
    <>
      {run.checks.map(({ condition, field, passed, values, location }, index) => (
        <details key={index} class="check">
          <summary>
            <span class={passed ? "good" : "bad"}>
              <Icon name={passed ? "check" : "close"} />
            </span>{" "}
            condition <code>{brief(field ? `${condition}, ${field}` : condition, 100)}</code>{" "}
            {passed ? "passed" : "failed"} {location && <span class="muted">at line {location.line}</span>}
          </summary>
          {values.length > 0 ? <Compared values={values} /> : <p class="muted">No values were recorded.</p>}
        </details>
      ))}
      {run.http.map(({ method, url, body, status, fault, mocked, nearest, text }, index) => (
        <details key={index} class="check">
          <summary>
            <code>{brief(`${method} ${url}`, 200)}</code> {status ?? fault} {mocked && <Badge>mocked</Badge>}
          </summary>
          <div class="logs">
            {Object.entries({ sent: body, "nearest mock": nearest, got: text }).map(
              ([label, shown]) =>
                shown && (
                  <div key={label}>
                    <span class="muted">{label}</span>
                    <span>
                      <LongText text={shown} />
                    </span>
                  </div>
                ),
            )}
          </div>
        </details>
      ))}
      {run.mockedFunctions?.map(({ contract, name, value }, index) => (
        <p key={index}>
          <code>{brief(name, 60)}</code> of <ChainLink address={contract} /> gave <code>{value}</code>{" "}
          <Badge>mocked</Badge>
        </p>
      ))}
      <Logs logs={run.logs} />
      {run.stateAfter && run.stateBefore && <StateDiff before={run.stateBefore} after={run.stateAfter} />}
      {run.stateAfter && !run.stateBefore && <p class="muted">The state before it was too large to keep.</p>}
      {run.stateAfter && !isKept && <p class="warn small">This change of state was not kept.</p>}
    </>
  );
}

/** What the headline had to cut. Of a refused transaction, nothing else keeps them. */
function LongArguments({ calls }: Pick<TransactionEntry, "calls">) {
  return calls
    .filter(({ args }) => args.length > ARGUMENTS_SHOWN)
    .map(({ action, args }, index) => (
      <details key={index} class="check">
        <summary>
          arguments of <code>{brief(action ?? "", 60)}</code>
        </summary>
        <div class="logs">
          <LongText text={args} />
        </div>
      </details>
    ));
}

/** The ids of the runs whose generated transaction was accepted. */
const keptRuns = (trace: readonly Entry[]) =>
  new Set(
    trace.flatMap((entry) => (entry.kind === "transaction" && entry.status === "accepted" ? [entry.parent] : [])),
  );

/** Each failure once, by its innermost entry: a run knows the code that refused its parent. */
function Failures({ trace }: { trace: readonly Entry[] }) {
  const told = new Set(trace.flatMap(({ kind, error, parent }) => (kind === "run" && error ? [parent] : [])));
  const isToldBelow = (entry: Entry) => entry.kind === "transaction" && told.has(entry.id);
  const [failed, more] = useSome(
    trace.filter((entry) => entry.error && !isToldBelow(entry)),
    3,
  );
  return (
    <>
      {failed.map(
        (entry) =>
          entry.error && <Failure key={entry.id} error={entry.error} run={entry.kind === "run" ? entry : undefined} />,
      )}
      {more}
    </>
  );
}

/** Why anything failed, then all that happened. `focus` is the id of the entry that the page is about. */
export function TraceView({ trace, focus }: { trace: readonly Entry[]; focus?: number }) {
  const [shown, more] = useSome(ordered(trace));
  const kept = keptRuns(trace);
  return (
    <>
      <Failures trace={trace} />
      <Panel title="Trace">
        <ol class="trace">
          {shown.map(({ entry, depth }) => (
            <li
              key={entry.id}
              style={{ "--depth": Math.min(depth, MAX_INDENT) }}
              aria-current={entry.id === focus && trace.length > 1}
            >
              <KindIcon entry={entry} />
              <div class="grow stack tight">
                <div class="headline">
                  <span class="grow">
                    <strong class={entry.error && "bad"}>{kindOf(entry).label}</strong> <Headline entry={entry} />
                  </span>
                  <span class="muted small">
                    {entry.kind === "run" && entry.steps > 0 && countOf(entry.steps, "step")}
                    {entry.kind === "transaction" && entry.status === "accepted" && (
                      <HexLink hex={entry.address} href={paths.transaction(entry.address)} />
                    )}
                  </span>
                  {entry.kind === "run" && (
                    <a class="button small" href={paths.debug(entry.id)}>
                      Debug
                    </a>
                  )}
                </div>
                {entry.kind === "transaction" && <LongArguments calls={entry.calls} />}
                {entry.kind === "run" && <RunDetails run={entry} isKept={kept.has(entry.id)} />}
                <Diagnostics diagnostics={entry.warnings ?? []} />
              </div>
            </li>
          ))}
        </ol>
        {more}
      </Panel>
    </>
  );
}
