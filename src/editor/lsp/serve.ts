import {
  CodeActionKind,
  createConnection,
  LSPErrorCodes,
  type Position,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { checkSource } from "../../control/compiler/check-source.js";
import { complete } from "../../language/assist/complete.js";
import { hover } from "../../language/assist/hover.js";
import { isContract, isSharedFunctions } from "../../language/assist/is-contract.js";
import { definitions, outline } from "../../language/assist/navigate.js";
import { quickFixes } from "../../language/assist/quick-fixes.js";
import { namedAt, renameAt } from "../../language/assist/references.js";
import { documentOf, type ScriptDocument } from "../../language/assist/script-document.js";
import { signatureHelp } from "../../language/assist/signatures.js";
import { snippetsAt } from "../../language/assist/snippets.js";
import { DevnodeError } from "../../support/errors.js";
import { packageVersion } from "../../support/package-root.js";
import {
  toCodeActions,
  toCompletionItems,
  toDiagnostic,
  toEdit,
  toHover,
  toRange,
  toSignatureHelp,
  toSnippetItem,
  toSymbol,
  withSpans,
} from "./messages.js";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: [".", "@", '"'] },
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
};

/** Milliseconds. Keystrokes that follow each other sooner are checked together. */
const PAUSE = 80;

const isOurs = (document: TextDocument) =>
  document.languageId === "archethic" ||
  /\.aesc$/i.test(document.uri) ||
  isContract(document.getText()) ||
  isSharedFunctions(document.getText());

/** Speaks the Language Server Protocol until the editor ends it. It reads no file and needs no node. */
export function serveLanguage(
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
  options: { strict?: boolean },
): void {
  const connection = createConnection(input, output);
  const documents = new TextDocuments(TextDocument);
  const pendingChecks = new Map<string, NodeJS.Timeout>();
  let { strict = false } = options;
  let takesBlanks = false;

  const ours = ({ uri }: TextDocumentIdentifier) => {
    const document = documents.get(uri);
    return document && isOurs(document) ? document : undefined;
  };
  const atCursor =
    <T, Given extends TextDocumentPositionParams>(
      answer: (script: ScriptDocument, offset: number, document: TextDocument, given: Given) => T | undefined,
    ) =>
    (given: Given): T | null => {
      const document = ours(given.textDocument);
      if (!document) return null;
      const offset = document.offsetAt(given.position);
      return answer(documentOf(document.getText(), offset), offset, document, given) ?? null;
    };
  /** A file that has just been made has no fault yet. */
  const faultsIn = (text: string) =>
    text.trim() ? withSpans(text, checkSource(text, { strict, isPart: isSharedFunctions(text) }).diagnostics) : [];

  /** A document that was closed, or that is no contract, has its marks cleared. */
  const check = (uri: string) => {
    pendingChecks.delete(uri);
    const document = ours({ uri });
    const diagnostics = document ? faultsIn(document.getText()).map((fault) => toDiagnostic(document, fault)) : [];
    void connection.sendDiagnostics({ uri, version: document?.version, diagnostics });
  };
  const checkSoon = ({ document: { uri } }: { document: TextDocument }) => {
    clearTimeout(pendingChecks.get(uri));
    pendingChecks.set(uri, setTimeout(check, PAUSE, uri));
  };
  documents.onDidChangeContent(checkSoon);
  documents.onDidClose(checkSoon);

  connection.onInitialize(({ initializationOptions, capabilities: { textDocument } }) => {
    strict ||= initializationOptions?.strict === true;
    takesBlanks = textDocument?.completion?.completionItem?.snippetSupport === true;
    const renameProvider = textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true;
    return {
      capabilities: { ...CAPABILITIES, renameProvider },
      serverInfo: { name: "devnode", version: packageVersion() },
    };
  });
  connection.onCompletion(
    atCursor((script, end, document) => {
      const found = complete(script, end);
      const range = toRange(document, { start: found.start, end });
      const snippets = found.items.length > 0 ? snippetsAt(script, found.start) : [];
      return [...snippets.map((each) => toSnippetItem(each, range, takesBlanks)), ...toCompletionItems(found, range)];
    }),
  );
  connection.onSignatureHelp(
    atCursor((script, offset) => {
      const help = signatureHelp(script, offset);
      return help && toSignatureHelp(help);
    }),
  );
  connection.onHover(
    atCursor((script, offset, document) => {
      const found = hover(script, offset);
      return found && toHover(document, found);
    }),
  );
  connection.onDefinition(
    atCursor((script, offset, document) =>
      definitions(script, offset).map((span) => ({ uri: document.uri, range: toRange(document, span) })),
    ),
  );
  connection.onReferences(
    atCursor((script, offset, document, { context }) =>
      namedAt(script, offset)
        ?.references.filter(({ isDefinition }) => !isDefinition || context?.includeDeclaration !== false)
        .map((span) => ({ uri: document.uri, range: toRange(document, span) })),
    ),
  );
  connection.onDocumentHighlight(
    atCursor((script, offset, document) =>
      namedAt(script, offset)?.references.map((span) => ({ range: toRange(document, span) })),
    ),
  );
  connection.onPrepareRename(
    atCursor((script, offset, document) => {
      // The cursor may be on a key's quote or a placeholder's @.
      const span = namedAt(script, offset)?.references.find(
        ({ start, end }) => start <= offset + 1 && offset <= end + 1,
      );
      return span && toRange(document, span);
    }),
  );
  connection.onRenameRequest(
    atCursor((script, offset, document, { newName: text }) => {
      try {
        return toEdit(
          document,
          renameAt(script, offset, text).map((span) => ({ ...span, text })),
        );
      } catch (error) {
        throw error instanceof DevnodeError ? new ResponseError(LSPErrorCodes.RequestFailed, error.message) : error;
      }
    }),
  );
  connection.onCodeAction(({ textDocument, range }) => {
    const document = ours(textDocument);
    if (!document) return null;
    const text = document.getText();
    // Those of the whole line, so that the cursor need not be on the mark.
    const isAsked = ({ line }: Position) => range.start.line <= line && line <= range.end.line;
    return faultsIn(text)
      .filter(({ start }) => isAsked(document.positionAt(start)))
      .flatMap((fault) => toCodeActions(document, fault, quickFixes(documentOf(text, fault.start), fault)));
  });
  connection.onDocumentSymbol(({ textDocument }) => {
    const document = ours(textDocument);
    return document ? outline(documentOf(document.getText())).map((item) => toSymbol(document, item)) : null;
  });

  documents.listen(connection);
  connection.listen();
}
