import {
  createConnection,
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
import { isContract } from "../../language/assist/is-contract.js";
import { definitions, outline } from "../../language/assist/navigate.js";
import { documentOf, type ScriptDocument } from "../../language/assist/script-document.js";
import { signatureHelp } from "../../language/assist/signatures.js";
import { packageVersion } from "../../support/package-root.js";
import { toCompletionItems, toDiagnostics, toHover, toRange, toSignatureHelp, toSymbol } from "./messages.js";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: [".", "@", '"'] },
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  hoverProvider: true,
  definitionProvider: true,
  documentSymbolProvider: true,
};

/** Milliseconds. Keystrokes that follow each other sooner are checked together. */
const PAUSE = 80;

const isOurs = (document: TextDocument) => /\.aesc$/i.test(document.uri) || isContract(document.getText());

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

  const ours = ({ uri }: TextDocumentIdentifier) => {
    const document = documents.get(uri);
    return document && isOurs(document) ? document : undefined;
  };
  const atCursor =
    <T>(answer: (script: ScriptDocument, offset: number, document: TextDocument) => T | undefined) =>
    ({ textDocument, position }: TextDocumentPositionParams): T | null => {
      const document = ours(textDocument);
      if (!document) return null;
      const offset = document.offsetAt(position);
      return answer(documentOf(document.getText(), offset), offset, document) ?? null;
    };

  /** A document that was closed, or that is no contract, has its marks cleared. */
  const check = (uri: string) => {
    pendingChecks.delete(uri);
    const document = ours({ uri });
    const diagnostics = document
      ? toDiagnostics(document, checkSource(document.getText(), { strict }).diagnostics)
      : [];
    void connection.sendDiagnostics({ uri, version: document?.version, diagnostics });
  };
  const checkSoon = ({ document: { uri } }: { document: TextDocument }) => {
    clearTimeout(pendingChecks.get(uri));
    pendingChecks.set(uri, setTimeout(check, PAUSE, uri));
  };
  documents.onDidChangeContent(checkSoon);
  documents.onDidClose(checkSoon);

  connection.onInitialize(({ initializationOptions }) => {
    strict ||= initializationOptions?.strict === true;
    return { capabilities: CAPABILITIES, serverInfo: { name: "devnode", version: packageVersion() } };
  });
  connection.onCompletion(
    atCursor((script, offset, document) => toCompletionItems(document, complete(script, offset), offset)),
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
  connection.onDocumentSymbol(({ textDocument }) => {
    const document = ours(textDocument);
    return document ? outline(documentOf(document.getText())).map((item) => toSymbol(document, item)) : null;
  });

  documents.listen(connection);
  connection.listen();
}
