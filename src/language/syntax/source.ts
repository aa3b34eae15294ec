import type { SourceLocation } from "../../protocol/contract/diagnostic.js";
import type { Span } from "./tree.js";

/** A contract's text, which turns offsets into places. */
export class Source {
  private lineStarts?: number[];

  constructor(readonly text: string) {}

  lineOf(offset: number): number {
    const starts = this.starts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return low + 1;
  }

  /** A span of several lines is marked to the end of its first. */
  locate({ start, end }: Span): SourceLocation {
    const line = this.lineOf(start);
    const starts = this.starts();
    const lineStart = starts[line - 1] as number;
    const sourceLine = this.text.slice(lineStart, starts[line]).replace(/\r?\n$/, "");
    const length = Math.max(1, Math.min(end, lineStart + sourceLine.length) - start);
    return { line, column: start - lineStart + 1, length, sourceLine };
  }

  /** The span's text on one line, short enough for a message. */
  quote({ start, end }: Span): string {
    const text = this.text.slice(start, Math.min(end, start + 400)).replace(/\s+/g, " ");
    return text.length > 80 ? `${text.slice(0, 79)}…` : text;
  }

  private starts(): number[] {
    this.lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)];
    return this.lineStarts;
  }
}
