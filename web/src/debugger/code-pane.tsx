import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { brief, visible } from "../format/text.js";
import { linesOf } from "../source/source-view.js";
import { type Token, tokenizeLines } from "../source/tokenize.js";
import type { Frame, Replay } from "./use-position.js";

const LINES_AROUND = 750;
const MAX_COLUMNS = 2000;
const VALUES_IN_LINE = 4;
const NAME = /((?<![.\w])[a-z_]\w*)/;

interface CodeProps {
  readonly source: Replay["sources"][number];
  readonly frame: Frame;
  /** How the frame's line is marked. */
  readonly mark: "current" | "caller" | "failed" | "finished";
  /** Under the frame's line. */
  readonly remark?: string;
  readonly breakpoints: readonly number[];
  onToggle(line: number): void;
}

/** Pointing at a variable shows its value. */
function Tokens({ text, tokens, values }: { text: string; tokens: readonly Token[]; values: Map<string, string> }) {
  return tokens
    .filter(({ start }) => start < MAX_COLUMNS)
    .map(({ start, end, kind }) => {
      const own = visible(text.slice(start, Math.min(end, MAX_COLUMNS)));
      const named = (part: string, at: number) =>
        at % 2 === 1 && values.has(part) ? <span title={`${part} = ${values.get(part)}`}>{part}</span> : part;
      return (
        <span key={start} class={kind && `tok-${kind}`}>
          {kind ? own : own.split(NAME).map(named)}
        </span>
      );
    });
}

/** Up and down go from one line's breakpoint to the next. */
function moveFocus(event: KeyboardEvent) {
  const offset = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const button = event.currentTarget as HTMLElement;
  if (!offset) return;
  event.preventDefault();
  const all = [...(button.closest(".lines")?.querySelectorAll("button") ?? [])] as HTMLElement[];
  all[all.indexOf(button) + offset]?.focus();
}

export function CodePane({ source, frame, mark, remark, breakpoints, onToggle }: CodeProps) {
  const lines = useMemo(() => linesOf(source.code), [source.code]);
  const tokens = useMemo(() => tokenizeLines(lines), [lines]);
  const reached = useMemo(() => new Set(source.lines), [source.lines]);
  const pane = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const box = pane.current;
    const line = box?.querySelector<HTMLElement>("[aria-current]");
    if (!box || !line) return;
    // Only the pane scrolls, and only when the line nears its edge.
    const [top, margin] = [line.offsetTop - box.scrollTop, 3 * line.offsetHeight];
    if (top < margin || top > box.clientHeight - 2 * margin) box.scrollTop = line.offsetTop - box.clientHeight / 3;
  }, [frame]);
  const values = new Map(frame.variables.items.map(({ name, text }) => [name, visible(text)]));
  const mentioned = [...new Set(lines[frame.line - 1]?.split(NAME))].filter((name) => values.has(name));
  const inLine = mentioned.slice(0, VALUES_IN_LINE).map((name) => `${name} = ${brief(values.get(name) ?? "", 40)}`);
  const start = Math.max(0, frame.line - 1 - LINES_AROUND);
  const tabStop = reached.has(frame.line) ? frame.line : source.lines[0];
  return (
    <div class="source stepped" ref={pane}>
      <div class="lines">
        {lines.slice(start, frame.line + LINES_AROUND).map((text, offset) => {
          const number = start + offset + 1;
          const isHere = number === frame.line;
          const isSet = breakpoints.includes(number);
          return (
            <div key={number}>
              <div class={`line ${isHere ? mark : ""}`} aria-current={isHere ? "step" : undefined}>
                {reached.has(number) || isSet ? (
                  <button
                    type="button"
                    class="number"
                    aria-label={`Breakpoint at line ${number}`}
                    aria-pressed={isSet}
                    data-line={number}
                    tabIndex={number === tabStop ? 0 : -1}
                    onClick={() => onToggle(number)}
                    onKeyDown={moveFocus}
                  >
                    {number}
                  </button>
                ) : (
                  <span class="number">{number}</span>
                )}
                <code>
                  <Tokens text={text} tokens={tokens[number - 1] ?? []} values={values} />
                </code>
                {isHere && <span class="in-line">{inLine.join(", ")}</span>}
              </div>
              {isHere && remark && <p class="remark error">{brief(remark, 600)}</p>}
            </div>
          );
        })}
      </div>
    </div>
  );
}
