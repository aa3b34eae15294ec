import type { SourceLocation } from "../../protocol/contract/diagnostic.js";
import type { Site } from "../../protocol/contract/watcher.js";
import type { Source } from "../syntax/source.js";
import type { Span } from "../syntax/tree.js";

/** A site, with the code that it stands for. */
export class Point implements Site {
  /** Where its call keeps its value, if the expression around it is told of with that value. */
  slot = -1;
  private place?: SourceLocation;
  private written?: string;

  constructor(
    readonly id: number,
    private readonly source: Source,
    readonly span: Span,
    readonly kind: string,
    readonly name: string,
    /** Of an expression, in the order of the source. */
    readonly operands: readonly Point[],
    /** Of a declaration. */
    readonly parameters: readonly string[] = [],
  ) {}

  get code(): string {
    this.written ??= this.source.writtenAround(this.span);
    return this.written;
  }

  get location(): SourceLocation {
    this.place ??= this.source.locate(this.span);
    return this.place;
  }

  get text(): string {
    return this.source.quote(this.span);
  }
}
