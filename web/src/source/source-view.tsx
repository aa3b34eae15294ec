import { useMemo, useState } from "preact/hooks";
import type { SourceLocation } from "../api/types.js";
import { formatCount } from "../format/numbers.js";
import { brief, visible } from "../format/text.js";
import { Button } from "../ui/buttons.js";
import { type Token, tokenizeLines } from "./tokenize.js";

const STEP = 500;
const MAX_COLUMNS = 2000;

export interface Mark {
  readonly location: SourceLocation;
  readonly severity: "error" | "warning";
  readonly message?: string;
}

export interface LineCoverage {
  readonly hits: number;
  /** It ran, but one of its branches never went some way. */
  readonly isPartial: boolean;
}

interface LineProps {
  readonly number: number;
  readonly text: string;
  readonly tokens: readonly Token[];
  readonly marks: readonly Mark[];
  readonly coverage?: ReadonlyMap<number, LineCoverage>;
}

function Line({ number, text, tokens, marks, coverage }: LineProps) {
  const [mark] = marks;
  const from = mark ? mark.location.column - 1 : 0;
  const to = mark ? from + Math.max(1, mark.location.length) : 0;
  const between = (least: number, most: number) =>
    tokens
      .filter(({ start, end }) => end > least && start < Math.min(most, MAX_COLUMNS))
      .map(({ start, end, kind }) => (
        <span key={start} class={kind && `tok-${kind}`}>
          {visible(text.slice(Math.max(start, least), Math.min(end, most, MAX_COLUMNS)))}
        </span>
      ));
  const covered = coverage?.get(number);
  const share = covered && (covered.hits === 0 ? "missed" : covered.isPartial ? "partial" : "hit");
  return (
    <>
      <div class={["line", mark?.severity, share].filter(Boolean).join(" ")}>
        <span class="number">{number}</span>
        {coverage && (
          <span class="hits" title={covered?.isPartial ? "A branch here has gone only one way" : undefined}>
            {covered && `${formatCount(covered.hits)}×`}
          </span>
        )}
        <code>
          {between(0, from)}
          {mark && <mark>{between(from, to)}</mark>}
          {between(to, text.length)}
          {text.length > MAX_COLUMNS && "…"}
        </code>
      </div>
      {marks.map(
        ({ severity, message }) =>
          message && (
            <p key={message} class={`remark ${severity}`}>
              {brief(message, 600)}
            </p>
          ),
      )}
    </>
  );
}

interface SourceProps {
  readonly source: string;
  readonly marks?: readonly Mark[];
  readonly coverage?: ReadonlyMap<number, LineCoverage>;
  /** The lines to show at first. */
  readonly range?: readonly [first: number, last: number];
  /** The number of the source's first line, for an excerpt. */
  readonly firstNumber?: number;
}

export const linesOf = (source: string) => source.replace(/\r?\n$/, "").split(/\r?\n/);

export function SourceView({ source, marks = [], coverage, range = [1, STEP], firstNumber = 1 }: SourceProps) {
  const lines = useMemo(() => linesOf(source), [source]);
  const tokens = useMemo(() => tokenizeLines(lines), [lines]);
  const [extra, setExtra] = useState(0);
  const start = Math.max(0, range[0] - 1 - extra);
  const shown = lines.slice(start, range[1] + extra);
  const hidden = lines.length - shown.length;
  return (
    <div class="source">
      <div class="lines">
        {shown.map((text, offset) => {
          const number = firstNumber + start + offset;
          const own = marks.filter(({ location }) => location.line === number && !location.file);
          const line = { number, text, tokens: tokens[start + offset] ?? [], marks: own, coverage };
          return <Line key={number} {...line} />;
        })}
      </div>
      {hidden > 0 && (
        <div class="more">
          <Button size="small" tone="quiet" onClick={() => setExtra(extra + STEP)}>
            Show more of the source ({formatCount(hidden)} left)
          </Button>
        </div>
      )}
    </div>
  );
}
