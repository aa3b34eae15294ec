import type { Span } from "./tree.js";

/** A stretch of filled-in code, and the stretch of the template that it came from. */
export interface Piece {
  /** In the filled-in code. It lasts until the next piece. */
  readonly start: number;
  readonly from: Span;
  /** Whether it stands in for a placeholder, so that all of it has the placeholder's place. */
  readonly isFilling: boolean;
}

/** The template that some code was filled in from. */
export class Origin {
  /** `pieces` are in order, and there is at least one. */
  constructor(
    readonly template: string,
    private readonly pieces: readonly Piece[],
  ) {}

  /** About how many bytes it holds. */
  get size(): number {
    return this.template.length + 100 * this.pieces.length;
  }

  /** Where a span of the filled-in code is in the template. */
  spanOf({ start, end }: Span): Span {
    const place = (offset: number, within: number, side: "start" | "end") => {
      const { pieces } = this;
      const piece = pieces[lastAtOrBefore(within, pieces.length, (position) => (pieces[position] as Piece).start)];
      const { from, isFilling, start: pieceStart } = piece as Piece;
      return isFilling ? from[side] : Math.min(from.start + Math.max(0, offset - pieceStart), from.end);
    };
    return { start: place(start, start, "start"), end: place(end, Math.max(start, end - 1), "end") };
  }
}

/** Among rising offsets, the position of the last that is not past `offset`; 0 if all are. */
export function lastAtOrBefore(offset: number, count: number, offsetAt: (position: number) => number): number {
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (offsetAt(middle) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}
