import type { SourceLocation } from "../../protocol/contract/diagnostic.js";
import { lastAtOrBefore, type Origin, type Template, type Written } from "./origin.js";
import type { Span } from "./tree.js";

/** Each location carries its line, and one line may be the whole of a large contract. */
const MAX_LINE_KEPT = 1000;

/** A contract's text, which turns offsets into places. Code that was filled in has its template's places. */
export class Source {
  private readonly lineStarts = new Map<Template | undefined, number[]>();

  constructor(
    readonly text: string,
    private readonly origin?: Origin,
  ) {}

  /** The whole text that a span's line and column refer to. */
  writtenAround(span: Span): string {
    return this.textOf(this.origin?.spanOf(span).inner);
  }

  lineOf(offset: number): number {
    return this.writtenLineOf(this.writtenAt({ start: offset, end: offset }));
  }

  /** A span of several lines is marked to the end of its first. */
  locate(span: Span): SourceLocation {
    const place = this.writtenAt(span);
    const { start, end, inner } = place;
    const [written, starts, line] = [this.textOf(inner), this.startsOf(inner), this.writtenLineOf(place)];
    const lineStart = starts[line - 1] as number;
    const next = starts[line];
    const lineEnd = next === undefined ? written.length : next - (written[next - 2] === "\r" ? 2 : 1);
    const skipped = lineEnd - lineStart > MAX_LINE_KEPT ? Math.max(0, start - lineStart - MAX_LINE_KEPT / 2) : 0;
    const keptStart = lineStart + skipped;
    return {
      line,
      column: start - lineStart + 1,
      length: Math.max(1, Math.min(end, lineEnd) - start),
      sourceLine: written.slice(keptStart, Math.min(lineEnd, keptStart + MAX_LINE_KEPT)),
      ...(skipped > 0 && { skipped }),
      ...(inner && { file: inner.file }),
    };
  }

  /** The span's text on one line, short enough for a message. */
  quote({ start, end }: Span): string {
    const text = this.text.slice(start, Math.min(end, start + 400)).replace(/\s+/g, " ");
    return text.length > 80 ? `${text.slice(0, 79)}…` : text;
  }

  private writtenAt(span: Span): Written {
    return this.origin?.spanOf(span) ?? span;
  }

  private textOf(inner: Template | undefined): string {
    return inner?.text ?? this.origin?.template ?? this.text;
  }

  private writtenLineOf({ start, inner }: Written): number {
    const starts = this.startsOf(inner);
    return lastAtOrBefore(start, starts.length, (position) => starts[position] as number) + 1;
  }

  private startsOf(inner: Template | undefined): number[] {
    const starts = this.lineStarts.get(inner) ?? lineStartsOf(this.textOf(inner));
    this.lineStarts.set(inner, starts);
    return starts;
  }
}

/** The offset at which each line starts. */
export function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) starts.push(end + 1);
  return starts;
}
