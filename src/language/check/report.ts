import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { suggest } from "../../support/suggest.js";
import { ParserCrash } from "../syntax/parse.js";
import type { Source } from "../syntax/source.js";
import type { Span } from "../syntax/tree.js";

interface ErrorOptions {
  readonly hint?: string;
  /** The real node's wording, where it is fixed. */
  readonly wire?: string;
  readonly crashes?: boolean;
}

/** Of errors and of warnings, each. More would help nobody, and each costs a search for its place. */
const MAX_DIAGNOSTICS = 100;

/** Gathers all that is wrong with a contract, so that its author learns of it at once. */
export class Report {
  private readonly errors: Diagnostic[] = [];
  private readonly found = new Map<string, Diagnostic>();
  private first?: { readonly wire: string; readonly crashes: boolean };

  /** `strict` refuses the forms that work here and that Archethic's node refuses. */
  constructor(
    readonly source: Source,
    readonly strict = false,
  ) {}

  error(span: Span, code: string, message: string, { hint, wire, crashes = false }: ErrorOptions = {}): void {
    if (this.errors.length >= MAX_DIAGNOSTICS) return;
    const location = this.source.locate(span);
    this.first ??= { wire: wire ?? `${message} - L${location.line}`, crashes };
    this.errors.push({ severity: "error", code, message, hint, location });
  }

  warn(span: Span, code: string, message: string, hint: string): void {
    if (this.found.size >= MAX_DIAGNOSTICS) return;
    const location = this.source.locate(span);
    this.found.set(`${code} ${span.start}`, { severity: "warning", code, message, hint, location });
  }

  /** Whether further warnings would be dropped, so that looking for them is wasted. */
  get isFull(): boolean {
    return this.errors.length >= MAX_DIAGNOSTICS || this.found.size >= MAX_DIAGNOSTICS;
  }

  /** `Did you mean "x"?`, if a candidate is close. */
  closest(word: string, candidates: Iterable<string>): string | undefined {
    if (this.isFull) return undefined;
    const match = suggest(word, candidates);
    return match && `Did you mean "${match}"?`;
  }

  /** In the order of the source. */
  get warnings(): Diagnostic[] {
    const place = ({ location }: Diagnostic) => location ?? { line: 0, column: 0 };
    return [...this.found.values()].sort((a, b) => place(a).line - place(b).line || place(a).column - place(b).column);
  }

  throwIfInvalid(): void {
    if (!this.first) return;
    throw new (this.first.crashes ? ParserCrash : InvalidContract)([...this.errors, ...this.warnings], this.first.wire);
  }
}
