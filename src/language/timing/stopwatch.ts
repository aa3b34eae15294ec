import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { type RunKind, TIMEOUT_FAILURE_SHARE, TIMEOUT_WARNING_SHARE } from "../../protocol/contract/host.js";
import { TIMEOUTS } from "../evaluate/limits.js";
import type { Source } from "../syntax/source.js";
import type { Span } from "../syntax/tree.js";
import { LARGE_HEAP } from "./prices.js";

const SAMPLES_PER_LIMIT = 1000;
const HINT = "Do less in one run: keep totals in the state as they change, or split the work over several calls.";

/** What the stopwatch reads of the run that it times. */
interface Timed {
  readonly source: Source;
  readonly entry: { readonly title: string };
  at: Span;
}

function spell(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${Number((milliseconds / 1000).toPrecision(2))} s`;
}

/** Adds up the time that a run would take on the real node, and samples where it goes. */
export class Stopwatch {
  microseconds = 0;
  readonly limitMs: number;
  private readonly interval: number;
  private slowdown = 1;
  private sampled = 0;
  private samples?: Map<Span, number>;

  constructor(
    private readonly run: Timed,
    private readonly kind: RunKind,
    private readonly isStrict: boolean,
  ) {
    this.limitMs = TIMEOUTS[kind].limitMs;
    this.interval = (this.limitMs * 1000) / SAMPLES_PER_LIMIT;
  }

  get milliseconds(): number {
    return this.microseconds / 1000;
  }

  add(microseconds: number): void {
    this.microseconds += microseconds * this.slowdown;
    if (this.microseconds > this.sampled + this.interval) this.sample();
  }

  hold(words: number): void {
    this.slowdown = Math.min(1 + LARGE_HEAP.slowdown, this.slowdown + (LARGE_HEAP.slowdown * words) / LARGE_HEAP.words);
  }

  /** Present if the run came near the real node's limit. */
  warning(): Diagnostic | undefined {
    const { milliseconds, limitMs, run } = this;
    if (milliseconds < limitMs * TIMEOUT_WARNING_SHARE) return undefined;
    const { span, blame } = this.busiest();
    const message = `${run.entry.title} would take about ${spell(milliseconds)} on the real node, which stops it after ${limitMs / 1000} s. ${blame}`;
    return { severity: "warning", code: "real-timeout", message, hint: HINT, location: run.source.locate(span) };
  }

  private sample(): void {
    const { run, limitMs } = this;
    this.samples ??= new Map();
    this.samples.set(run.at, (this.samples.get(run.at) ?? 0) + this.microseconds - this.sampled);
    this.sampled = this.microseconds;
    if (!this.isStrict || this.milliseconds < limitMs * TIMEOUT_FAILURE_SHARE) return;
    const { failure, wireMessage } = TIMEOUTS[this.kind];
    const { span, blame } = this.busiest();
    run.at = span;
    const message = `${run.entry.title} would time out on the real node, which stops it after ${limitMs / 1000} s: it needs over ${spell(limitMs * TIMEOUT_FAILURE_SHARE)} there. ${blame}`;
    throw new ContractFailure(failure, message, { wireMessage, hint: HINT });
  }

  /** The dearest expression of the dearest line. */
  private busiest(): { span: Span; blame: string } {
    const lines = new Map<number, { span: Span; time: number }>();
    for (const [span, time] of [...(this.samples ?? [])].sort(([, a], [, b]) => b - a)) {
      const line = this.run.source.lineOf(span.start);
      const total = lines.get(line) ?? { span, time: 0 };
      total.time += time;
      lines.set(line, total);
    }
    const [line, { span, time }] = [...lines].reduce((most, each) => (each[1].time > most[1].time ? each : most));
    return { span, blame: `Line ${line} takes ${Math.round((100 * time) / this.sampled)}% of that time` };
  }
}
