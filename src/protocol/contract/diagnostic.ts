/** A place in a contract's source. Lines and columns count from 1. */
export interface SourceLocation {
  readonly line: number;
  readonly column: number;
  /** How many characters to mark. */
  readonly length: number;
  /** The text of that line; of a very long line, the part around the place. */
  readonly sourceLine: string;
  /** How many characters of a very long line come before `sourceLine`. */
  readonly skipped?: number;
  /** The file that the line is in, if that was filled into the contract's own as `{ $file }`. */
  readonly file?: string;
}

/** An error or a warning about a contract. */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  /** Stable, in kebab case: `unassigned-variable`. */
  readonly code: string;
  readonly message: string;
  /** What to write instead. */
  readonly hint?: string;
  readonly location?: SourceLocation;
}

/** The source line with a marker under it. */
export function markSource({ line, column, length, sourceLine, skipped = 0 }: SourceLocation): string {
  const width = 120;
  const start = sourceLine.length > width ? Math.max(0, column - 1 - skipped - width / 2) : 0;
  const shown = sourceLine.slice(start, start + width).replaceAll("\t", " ");
  const offset = column - 1 - skipped - start;
  const marker = "^".repeat(Math.max(1, Math.min(length, shown.length - offset)));
  return `${line} | ${shown}\n${" ".repeat(String(line).length)} | ${" ".repeat(Math.max(0, offset))}${marker}`;
}

export function formatDiagnostic({ severity, message, hint, location }: Diagnostic, file?: string): string {
  const place = [location?.file ?? file, location?.line, location?.column]
    .filter((part) => part !== undefined)
    .join(":");
  const heading = `${place ? `${place}: ` : ""}${severity}: ${message}`;
  return [heading, location && markSource(location), hint && `hint: ${hint}`].filter(Boolean).join("\n");
}
