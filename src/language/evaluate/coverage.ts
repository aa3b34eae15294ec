import type { CoverageCounts } from "../../protocol/contract/contract.js";
import type { Source } from "../syntax/source.js";
import type { Span } from "../syntax/tree.js";
import type { Entry } from "./evaluation.js";
import type { Closure } from "./frame.js";
import { isTruthy } from "./operations.js";

interface Counter {
  readonly line: number;
  hits: number;
}

/** Wraps closures so that they count their runs. A contract compiled without coverage has none of this. */
export class Coverage {
  private readonly statements: Counter[] = [];
  private readonly branches: { readonly line: number; readonly hits: [number, number] }[] = [];
  private readonly functions: (Counter & { readonly name: string })[] = [];

  constructor(private readonly source: Source) {}

  statement(span: Span, closure: Closure): Closure {
    const counter = { line: this.source.lineOf(span.start), hits: 0 };
    this.statements.push(counter);
    return (frame) => {
      counter.hits++;
      return closure(frame);
    };
  }

  /** Counts how often a test is truthy, and how often it is not. */
  test(span: Span, closure: Closure): Closure {
    const count = this.branch(span);
    return (frame) => {
      const value = closure(frame);
      count(isTruthy(value));
      return value;
    };
  }

  branch(span: Span): (isTaken: boolean) => void {
    const hits: [number, number] = [0, 0];
    this.branches.push({ line: this.source.lineOf(span.start), hits });
    return (isTaken) => {
      hits[isTaken ? 0 : 1]++;
    };
  }

  declaration({ title, span }: Entry): () => void {
    const counter = { name: title, line: this.source.lineOf(span.start), hits: 0 };
    this.functions.push(counter);
    this.statements.push(counter);
    return () => {
      counter.hits++;
    };
  }

  counts(): CoverageCounts {
    const lines = new Map<number, number>();
    for (const { line, hits } of this.statements) lines.set(line, Math.max(hits, lines.get(line) ?? 0));
    const byLine = (a: { line: number }, b: { line: number }) => a.line - b.line;
    return {
      lines: Array.from(lines, ([line, hits]) => ({ line, hits })).sort(byLine),
      branches: this.branches.map(({ line, hits }) => ({ line, hits: [...hits] })).sort(byLine),
      functions: this.functions.map((counter) => ({ ...counter })).sort(byLine),
    };
  }
}
