import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { DAY, formatClock, formatDate, formatTime } from "../format/time.js";

export interface Point {
  readonly time: number;
  /** Near enough to draw. `text` is exact. */
  readonly value: number;
  readonly text: string;
}

const HEIGHT = 190;
const MARGIN = { top: 10, right: 10, bottom: 24 };
const LABEL_CHARACTER = 6.8;

/** Round values that enclose the data, with their labels. */
function ticksFor(values: readonly number[]): { value: number; label: string }[] {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const spread = most - least > most * 1e-12 ? most - least : most || 1;
  const magnitude = 10 ** Math.floor(Math.log10(spread / 3));
  const step = magnitude * ([1, 2, 5].find((each) => each * magnitude >= spread / 3) ?? 10);
  const first = Math.max(0, Math.ceil(least / step) - 1);
  const count = Math.min(8, Math.floor(most / step) + 2 - first);
  const maximumFractionDigits = Math.min(20, Math.max(0, -Math.floor(Math.log10(step))));
  return Array.from({ length: count }, (_, index) => {
    const value = (first + index) * step;
    return { value, label: value.toLocaleString("en-US", { maximumFractionDigits }) };
  });
}

function useWidth() {
  const element = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width ?? 0));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return [element, width] as const;
}

/** A value that changes in steps. `points` are oldest first; those after `present` are still to come. */
export function Plot({ label, points, present }: { label: string; points: readonly Point[]; present?: number }) {
  const [element, width] = useWidth();
  const [picked, setPicked] = useState<number>();
  const last = points.length - 1;
  const now = present ?? last;
  const index = Math.min(picked ?? now, last);
  const [start, end, shown] = [points[0], points[last], points[index]];
  if (!start || !end || !shown) return null;

  const ticks = ticksFor(points.map(({ value }) => value));
  const [low, high] = [ticks[0]?.value ?? 0, ticks.at(-1)?.value ?? 1];
  const left = 12 + LABEL_CHARACTER * Math.max(...ticks.map((tick) => tick.label.length));
  const [right, floor] = [width - MARGIN.right, HEIGHT - MARGIN.bottom];
  const span = end.time - start.time;
  // Under a stopped clock all happens at one instant, and only the order is left to show.
  const share = ({ time }: Point, at: number) => (span > 0 ? (time - start.time) / span : last > 0 ? at / last : 1);
  const xs = points.map((point, at) => left + share(point, at) * (right - left));
  const y = (value: number) => floor - ((value - low) / (high - low)) * (floor - MARGIN.top);
  const steps = (from: number, to: number) =>
    points.slice(from, to + 1).map(({ value }, at) => `H${xs[from + at]}V${y(value)}`);
  const past = `M${left} ${y(start.value)}${steps(0, now).join("")}`;
  const future = `M${xs[now]} ${y(points[now]?.value ?? 0)}${steps(now, last).join("")}`;
  const moments = span === 0 ? [] : right - left > 420 ? [0, 0.25, 0.5, 0.75, 1] : [0, 1];
  const spell = span >= 4 * DAY ? formatDate : span >= DAY / 2 ? shortTime : formatClock;

  function pickNearest({ clientX }: PointerEvent) {
    const x = clientX - (element.current?.getBoundingClientRect().left ?? 0);
    const distances = xs.map((each) => Math.abs(each - x));
    setPicked(distances.lastIndexOf(Math.min(...distances)));
  }
  function pickByKey(event: KeyboardEvent) {
    const moves: Record<string, number> = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: last };
    const next = moves[event.key];
    if (next === undefined) return;
    event.preventDefault();
    setPicked(Math.max(0, Math.min(last, next)));
  }

  return (
    <figure class="plot">
      <figcaption>
        <strong>{shown.text}</strong>
        <span class="muted">{formatTime(shown.time)}</span>
      </figcaption>
      <div
        ref={element}
        role="slider"
        tabIndex={0}
        aria-label={label}
        aria-valuemin={0}
        aria-valuemax={last}
        aria-valuenow={index}
        aria-valuetext={`${shown.text} at ${formatTime(shown.time)}`}
        onPointerMove={pickNearest}
        onPointerLeave={() => setPicked(undefined)}
        onBlur={() => setPicked(undefined)}
        onKeyDown={pickByKey}
      >
        <svg width="100%" height={HEIGHT} aria-hidden="true">
          {width > 0 && (
            <>
              {ticks.map((tick) => (
                <g key={tick.label}>
                  <line x1={left} x2={right} y1={y(tick.value)} y2={y(tick.value)} />
                  <text x={left - 8} y={y(tick.value) + 4} text-anchor="end">
                    {tick.label}
                  </text>
                </g>
              ))}
              {moments.map((at) => (
                <text
                  key={at}
                  x={left + at * (right - left)}
                  y={HEIGHT - 5}
                  text-anchor={at === 0 ? "start" : at === 1 ? "end" : "middle"}
                >
                  {spell(Math.round(start.time + at * span))}
                </text>
              ))}
              <path class="area" d={`${past}V${floor}H${left}Z`} />
              <path class="line" d={past} />
              <path class="line coming" d={future} />
              <circle cx={xs[index]} cy={y(shown.value)} r={4} />
            </>
          )}
        </svg>
      </div>
    </figure>
  );
}

const shortTime = (seconds: number) => `${formatDate(seconds).slice(0, -5)} ${formatClock(seconds).slice(0, 5)}`;
