import {
  type CompletionItem,
  CompletionItemKind,
  DiagnosticSeverity,
  type DocumentSymbol,
  type Diagnostic as EditorDiagnostic,
  type Hover as EditorHover,
  type SignatureHelp as EditorSignatureHelp,
  type MarkupContent,
  type Range,
  SymbolKind,
} from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Completions } from "../../language/assist/complete.js";
import type { Hover } from "../../language/assist/hover.js";
import type { OutlineItem } from "../../language/assist/navigate.js";
import type { SignatureHelp } from "../../language/assist/signatures.js";
import { lineStartsOf } from "../../language/syntax/source.js";
import type { Span } from "../../language/syntax/tree.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";

// From the language's answers to the protocol's.

const ITEM_KINDS = {
  keyword: CompletionItemKind.Keyword,
  module: CompletionItemKind.Module,
  function: CompletionItemKind.Function,
  variable: CompletionItemKind.Variable,
  field: CompletionItemKind.Field,
  constant: CompletionItemKind.Constant,
};
const SYMBOL_KINDS = { action: SymbolKind.Method, condition: SymbolKind.Boolean, function: SymbolKind.Function };

const markdown = (value: string | undefined): MarkupContent | undefined =>
  value ? { kind: "markdown", value } : undefined;

export function toRange(document: TextDocument, { start, end }: Span): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

/** By way of offsets, because a lone carriage return ends a line only for the editor. */
export function toDiagnostics(document: TextDocument, diagnostics: readonly Diagnostic[]): EditorDiagnostic[] {
  const lineStarts = lineStartsOf(document.getText());
  return diagnostics.map(({ severity, code, message, hint, location }) => {
    const start = location ? (lineStarts[location.line - 1] ?? 0) + location.column - 1 : 0;
    return {
      range: toRange(document, { start, end: start + (location?.length ?? 1) }),
      severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
      source: "devnode",
      code,
      message: hint ? `${message}\n${hint}` : message,
    };
  });
}

export function toCompletionItems(
  document: TextDocument,
  { start, items }: Completions,
  end: number,
): CompletionItem[] {
  const range = toRange(document, { start, end });
  return items.map(({ label, kind, detail, documentation }) => ({
    label,
    kind: ITEM_KINDS[kind],
    detail,
    documentation: markdown(documentation),
    textEdit: { range, newText: label },
  }));
}

export function toSignatureHelp({ signatures, ...active }: SignatureHelp): EditorSignatureHelp {
  return {
    ...active,
    signatures: signatures.map(({ label, parameters, documentation }) => ({
      label,
      documentation: markdown(documentation),
      parameters: parameters.map((parameter) => ({ label: parameter })),
    })),
  };
}

export function toHover(document: TextDocument, hover: Hover): EditorHover {
  const value = ["```elixir", hover.code, "```", hover.documentation ?? ""].join("\n").trimEnd();
  return { range: toRange(document, hover), contents: { kind: "markdown", value } };
}

export function toSymbol(document: TextDocument, { kind, name, detail, span, nameSpan }: OutlineItem): DocumentSymbol {
  return {
    name,
    detail,
    kind: SYMBOL_KINDS[kind],
    range: toRange(document, span),
    selectionRange: toRange(document, nameSpan),
  };
}
