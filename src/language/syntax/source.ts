import type { SourceLocation } from "../../protocol/contract/diagnostic.js";
import { lastAtOrBefore, type Origin } from "./origin.js";
import type { Span } from "./tree.js";

/** Each location carries its line, and one line may be the whole of a large contract. */
const MAX_LINE_KEPT = 1000;

/** A contract's text, which turns offsets into places. Code that was filled in has its template's places. */
export class Source {
  /** The text that lines and columns refer to. */
  readonly written: string;
  private lineStarts?: number[];

  constructor(
    readonly text: string,
    private readonly origin?: Origin,
  ) {
    this.written = origin?.template ?? text;
  }

  lineOf(offset: number): number {
    return this.writtenLineOf(this.origin ? this.origin.spanOf({ start: offset, end: offset }).start : offset);
  }

  /** A span of several lines is marked to the end of its first. */
  locate(span: Span): SourceLocation {
    const { start, end } = this.origin?.spanOf(span) ?? span;
    const line = this.writtenLineOf(start);
    const starts = this.starts();
    const lineStart = starts[line - 1] as number;
    const next = starts[line];
    const lineEnd = next === undefined ? this.written.length : next - (this.written[next - 2] === "\r" ? 2 : 1);
    const skipped = lineEnd - lineStart > MAX_LINE_KEPT ? Math.max(0, start - lineStart - MAX_LINE_KEPT / 2) : 0;
    const keptStart = lineStart + skipped;
    return {
      line,
      column: start - lineStart + 1,
      length: Math.max(1, Math.min(end, lineEnd) - start),
      sourceLine: this.written.slice(keptStart, Math.min(lineEnd, keptStart + MAX_LINE_KEPT)),
      ...(skipped > 0 && { skipped }),
    };
  }

  /** The span's text on one line, short enough for a message. */
  quote({ start, end }: Span): string {
    const text = this.text.slice(start, Math.min(end, start + 400)).replace(/\s+/g, " ");
    return text.length > 80 ? `${text.slice(0, 79)}…` : text;
  }

  private writtenLineOf(offset: number): number {
    const starts = this.starts();
    return lastAtOrBefore(offset, starts.length, (position) => starts[position] as number) + 1;
  }

  private starts(): number[] {
    this.lineStarts ??= lineStartsOf(this.written);
    return this.lineStarts;
  }
}

/** The offset at which each line starts. */
export function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) starts.push(end + 1);
  return starts;
}
