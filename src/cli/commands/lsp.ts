import { serveLanguage } from "../../editor/lsp/serve.js";

export function lsp(options: { readonly strict?: boolean }): void {
  serveLanguage(process.stdin, process.stdout, options);
}
