import type { Span } from "./tree.js";

/** A source as it was written, with the files that are filled into it as code. It is plain data, and is stored as such. */
export interface Template {
  readonly text: string;
  readonly file?: string;
  /** By their placeholder's name. */
  readonly inner?: Readonly<Record<string, Template>>;
}

/** A stretch of a template. */
export interface Written extends Span {
  /** The file that it is in, unless that is the outermost. */
  readonly inner?: Template;
}

/** A stretch of filled-in code, and the stretch of the template that it came from. */
export interface Piece {
  /** In the filled-in code. It lasts until the next piece. */
  readonly start: number;
  readonly from: Written;
  /** Whether it stands in for a placeholder, so that all of it has the placeholder's place. */
  readonly isFilling: boolean;
}

/** The files that are filled into a template as code, at any depth. */
export function innerFilesOf({ inner = {} }: Pick<Template, "inner">): Template[] {
  return Object.values(inner).flatMap((each) => [each, ...innerFilesOf(each)]);
}

/** Equal for templates that give the same places. */
export const keyOfTemplate = ({ text, inner }: Template) => (inner ? JSON.stringify([text, inner]) : text);

/** The template that some code was filled in from. */
export class Origin {
  readonly template: string;
  readonly inner: Template["inner"];
  readonly key: string;

  /** `pieces` are in order, and there is at least one. */
  constructor(
    outermost: Template,
    private readonly pieces: readonly Piece[],
    /** The templates that went into its strings, at any depth: the code that it hands out as a factory. */
    readonly handedOut: readonly Template[] = [],
  ) {
    this.template = outermost.text;
    this.inner = outermost.inner;
    this.key = keyOfTemplate(outermost);
  }

  /** About how many bytes it holds. */
  get size(): number {
    const texts = this.handedOut.reduce((sum, { text }) => sum + text.length, this.key.length);
    return texts + 100 * this.pieces.length;
  }

  /** Where a span of the filled-in code was written. One that runs on into another file lasts to the end of its own. */
  spanOf({ start, end }: Span): Written {
    const { pieces } = this;
    const pieceAt = (offset: number) =>
      pieces[lastAtOrBefore(offset, pieces.length, (position) => (pieces[position] as Piece).start)] as Piece;
    const place = ({ from, isFilling, start: pieceStart }: Piece, offset: number, side: "start" | "end") =>
      isFilling ? from[side] : Math.min(from.start + Math.max(0, offset - pieceStart), from.end);
    const [first, last] = [pieceAt(start), pieceAt(Math.max(start, end - 1))];
    const { inner } = first.from;
    return {
      start: place(first, start, "start"),
      end: last.from.inner === inner ? place(last, end, "end") : (inner?.text ?? this.template).length,
      inner,
    };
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
