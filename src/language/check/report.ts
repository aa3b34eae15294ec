import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import { InvalidContract } from "../../protocol/contract/failure.js";
import { suggest } from "../../support/suggest.js";
import { ParserCrash } from "../syntax/parse.js";
import type { Source } from "../syntax/source.js";
import type { Node, Placeholder, Span } from "../syntax/tree.js";
import { usesInText } from "../template/placeholders.js";

export interface ReportOptions {
  /** Refuses the forms that work here and that Archethic's node refuses. */
  readonly strict?: boolean;
  /** Those that stand for an unknown value. Any other is an error. */
  readonly placeholders?: readonly string[];
  /** It has no `@version`, and is filled into a contract of version 1, which may declare anything else. */
  readonly isPart?: boolean;
}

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

  /** Whether other files add declarations, so that any function or condition may exist. */
  hasUnknownDeclarations = false;

  readonly strict: boolean;
  readonly isPart: boolean;
  private readonly placeholders: ReadonlySet<string>;

  constructor(
    readonly source: Source,
    { strict = false, isPart = false, placeholders }: ReportOptions = {},
  ) {
    this.strict = strict;
    this.isPart = isPart;
    this.placeholders = new Set(placeholders);
  }

  /** Whether a node is a placeholder, or a string with one in it. A placeholder that should have a value is reported. */
  isUnknown(node: Node | undefined): boolean {
    if (node?.kind === "placeholder") this.requireKnown(node);
    if (node?.kind !== "literal" || this.placeholders.size === 0) return node?.kind === "placeholder";
    return usesInText(this.source.text, node).some(({ name }) => this.placeholders.has(name));
  }

  requireKnown(node: Placeholder): void {
    if (this.placeholders.has(node.name)) return;
    const hint = `This is a template. Fill it in with define: { ${node.name}: … }, or --define ${node.name}=….`;
    this.error(node, "missing-placeholder", `The placeholder @${node.name} has no value`, { hint });
  }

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
