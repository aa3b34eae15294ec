import { useState } from "preact/hooks";
import type { Item, Scope } from "../../../src/engine/replay/views.js";
import { summarizeChanges } from "../../../src/engine/trace/format-changes.js";
import { brief, fileName, shortHex } from "../format/text.js";
import { Failure } from "../trace/failure.js";
import { IconButton } from "../ui/buttons.js";
import { Panel } from "../ui/layout.js";
import { Loading, Problem } from "../ui/states.js";
import { CodePane } from "./code-pane.js";
import { Items } from "./items.js";
import { Toolbar } from "./toolbar.js";
import { type Breakpoints, useBreakpoints } from "./use-breakpoints.js";
import { type Frame, type Position, type Replay, type Stop, usePosition } from "./use-position.js";

const nameOf = ({ file, contract }: { file?: string; contract: string }) =>
  file ? fileName(file) : shortHex(contract);

const NOTHING = { variables: "No variable is set yet.", state: "The state is empty.", constants: "None." };

interface ScopeProps {
  readonly title: string;
  readonly scope: Scope;
  readonly replay: Replay;
  readonly position: Position;
  readonly stop: Stop;
  readonly frame: number;
}

function ScopePanel({ title, scope, replay, position: { previous, go }, stop, frame }: ScopeProps) {
  const own = stop.frames[frame] as Frame;
  const listing = own[scope];
  const earlier = previous?.frames.find(
    (each) => each.contract === own.contract && (scope === "state" || each.function === own.function),
  )?.[scope];
  const isChanged = ({ name, text }: Item) =>
    earlier !== undefined && earlier.items.find((each) => each.name === name)?.text !== text;
  const onOrigin = (name: string) => go({ move: "origin", frame, [scope === "state" ? "key" : "variable"]: name });
  const isOutermost = own.contract === replay.run.contract;
  return (
    <Panel title={title} tags={scope === "state" && !isOutermost && <span class="muted small">of {nameOf(own)}</span>}>
      {listing.size === 0 ? (
        <p class="padded muted">{NOTHING[scope]}</p>
      ) : (
        <Items
          within={{ address: replay.run.id, fingerprint: replay.fingerprint, step: stop.step, frame, scope, path: [] }}
          known={listing}
          isChanged={isChanged}
          onOrigin={scope === "constants" ? undefined : onOrigin}
        />
      )}
      {scope === "state" && isOutermost && stop.changes.length > 0 && (
        <footer class="muted small">
          Changed so far: <code>{brief(summarizeChanges(stop.changes), 400)}</code>
        </footer>
      )}
    </Panel>
  );
}

function BreakpointList({ replay: { sources }, breakpoints }: { replay: Replay; breakpoints: Breakpoints }) {
  const listed = breakpoints.list();
  return (
    <Panel title="Breakpoints">
      {listed.length === 0 && (
        <p class="padded muted">
          Click the number of a line that ran, or press <kbd>B</kbd>.
        </p>
      )}
      <ul class="places">
        {listed.map((breakpoint) => {
          const source = sources[breakpoint.source] as Replay["sources"][number];
          const place = `${nameOf(source)}:${breakpoint.line}`;
          return (
            <li key={`${breakpoint.source} ${breakpoint.line}`}>
              <code class="grow">{place}</code>
              <IconButton icon="close" label={`Remove ${place}`} onClick={() => breakpoints.toggle(breakpoint)} />
            </li>
          );
        })}
      </ul>
    </Panel>
  );
}

function LogList({ replay: { logs }, position: { stop, go } }: { replay: Replay; position: Position }) {
  if (logs.length === 0) return null;
  return (
    <Panel title="Logs">
      <ul class="places">
        {logs.map(({ message, line, step }, index) => (
          <li key={index}>
            <button type="button" class={step < (stop?.step ?? 0) ? "" : "muted"} onClick={() => go({ step })}>
              <code class="grow text">{brief(message, 300)}</code> <span class="muted small">line {line}</span>
            </button>
          </li>
        ))}
      </ul>
    </Panel>
  );
}

function markOf({ reason }: Stop, frame: number) {
  if (frame > 0) return "caller";
  return reason === "failure" ? "failed" : reason === "end" ? "finished" : "current";
}

export function Debugger({ replay }: { replay: Replay }) {
  const position = usePosition(replay);
  const breakpoints = useBreakpoints(replay);
  // Each move goes back to the innermost frame.
  const [chosen, setChosen] = useState<{ stop: Stop; frame: number }>();
  const { stop, error, go } = position;
  if (!stop) return error ? <Problem error={error} /> : <Loading />;
  const index = chosen?.stop === stop ? chosen.frame : 0;
  const frame = stop.frames[index];
  const source = frame && replay.sources[frame.source];
  const failure = stop.step === replay.total ? replay.failure : undefined;
  if (!frame || !source) {
    return failure ? <Failure error={failure} /> : <p class="notice">None of the contract's code ran.</p>;
  }
  const toggle = (line: number) => breakpoints.toggle({ source: frame.source, line });
  const focusedLine = () => Number(document.activeElement?.getAttribute("data-line") ?? frame.line);
  const scopeProps = { replay, position, stop, frame: index };
  return (
    <div class="debugger">
      <div class="stack">
        <Toolbar
          replay={replay}
          position={position}
          step={stop.step}
          onMove={(move) => go({ move, breakpoints: breakpoints.list() })}
          onBreakpoint={() => toggle(focusedLine())}
        />
        {error && <Problem error={error} />}
        <Panel
          title="Source"
          tags={<code class="muted">{`${nameOf(source)}:${frame.line}`}</code>}
          actions={
            <span role="status" class="warn small">
              {stop.note ? brief(stop.note, 200) : stop.reason === "breakpoint" && "At a breakpoint"}
            </span>
          }
        >
          <CodePane
            source={source}
            frame={frame}
            mark={markOf(stop, index)}
            remark={index === 0 ? failure?.message : undefined}
            breakpoints={breakpoints.list().flatMap((each) => (each.source === frame.source ? each.line : []))}
            onToggle={toggle}
          />
        </Panel>
        {failure && (failure.hint || failure.check || failure.thrown) && (
          <Failure error={{ ...failure, location: undefined, frames: undefined }} />
        )}
      </div>
      <div class="stack">
        <ScopePanel title="Variables" scope="variables" {...scopeProps} />
        <ScopePanel title="State" scope="state" {...scopeProps} />
        <Panel title="Call stack">
          <ol class="places">
            {stop.frames.map((each, at) => (
              <li key={at}>
                <button type="button" aria-current={at === index} onClick={() => setChosen({ stop, frame: at })}>
                  <code class="grow">{brief(each.function, 100)}</code>{" "}
                  <span class="muted small">{`${nameOf(each)}:${each.line}`}</span>
                </button>
              </li>
            ))}
          </ol>
        </Panel>
        <ScopePanel title="Constants" scope="constants" {...scopeProps} />
        <LogList replay={replay} position={position} />
        <BreakpointList replay={replay} breakpoints={breakpoints} />
      </div>
    </div>
  );
}
