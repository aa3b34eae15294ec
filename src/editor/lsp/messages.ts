import {
  type CodeAction,
  CodeActionKind,
  type CompletionItem,
  CompletionItemKind,
  DiagnosticSeverity,
  type DocumentSymbol,
  type Diagnostic as EditorDiagnostic,
  type Hover as EditorHover,
  type SignatureHelp as EditorSignatureHelp,
  InsertTextFormat,
  type MarkupContent,
  type Range,
  SymbolKind,
  type WorkspaceEdit,
} from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Completions } from "../../language/assist/complete.js";
import type { Hover } from "../../language/assist/hover.js";
import type { OutlineItem } from "../../language/assist/navigate.js";
import type { QuickFix } from "../../language/assist/quick-fixes.js";
import type { SignatureHelp } from "../../language/assist/signatures.js";
import { plainText, type Snippet } from "../../language/assist/snippets.js";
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

/** The span that each marks. It is by way of offsets, because a lone carriage return ends a line only for the editor. */
export function withSpans(text: string, diagnostics: readonly Diagnostic[]): (Diagnostic & Span)[] {
  const lineStarts = lineStartsOf(text);
  return diagnostics.map((diagnostic) => {
    const { location } = diagnostic;
    const start = location ? (lineStarts[location.line - 1] ?? 0) + location.column - 1 : 0;
    return { ...diagnostic, start, end: start + (location?.length ?? 1) };
  });
}

export function toDiagnostic(document: TextDocument, diagnostic: Diagnostic & Span): EditorDiagnostic {
  const { severity, code, message, hint } = diagnostic;
  return {
    range: toRange(document, diagnostic),
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: "devnode",
    code,
    message: hint ? `${message}\n${hint}` : message,
  };
}

export function toEdit(document: TextDocument, edits: readonly (Span & { readonly text: string })[]): WorkspaceEdit {
  const lineEnd = document.getText().includes("\r\n") ? "\r\n" : "\n";
  const changes = edits.map((edit) => ({
    range: toRange(document, edit),
    newText: edit.text.replace(/\r?\n/g, lineEnd),
  }));
  return { changes: { [document.uri]: changes } };
}

export function toCodeActions(document: TextDocument, diagnostic: Diagnostic & Span, fixes: readonly QuickFix[]) {
  return fixes.map(
    (fix): CodeAction => ({
      title: fix.title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [toDiagnostic(document, diagnostic)],
      isPreferred: fixes.length === 1,
      edit: toEdit(document, [fix]),
    }),
  );
}

export function toSnippetItem(snippet: Snippet, range: Range, takesBlanks: boolean): CompletionItem {
  return {
    label: snippet.label,
    kind: CompletionItemKind.Snippet,
    detail: snippet.detail,
    insertTextFormat: takesBlanks ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
    textEdit: { range, newText: takesBlanks ? snippet.body : plainText(snippet) },
  };
}

export function toCompletionItems({ items }: Completions, range: Range): CompletionItem[] {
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
