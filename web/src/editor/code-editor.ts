import { indentWithTab } from "@codemirror/commands";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Prec, type Text } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { basicSetup, EditorView } from "codemirror";
import type { Diagnostic, SourceLocation } from "../api/types.js";
import { withHint } from "../source/diagnostics.js";
import { contractLanguage } from "./language.js";

function rangeOf(doc: Text, location: SourceLocation | undefined) {
  const line = doc.line(Math.max(1, Math.min(doc.lines, location?.line ?? 1)));
  const from = Math.min(line.to, line.from + (location?.column ?? 1) - 1);
  return { from, to: Math.min(line.to, from + (location?.length ?? line.length)) };
}

interface Listeners {
  onChange(source: string): void;
  onSubmit(): void;
}

/** CodeMirror, which is most of the dashboard's weight, so only the editor's page loads this file. */
export function createEditor(parent: HTMLElement, source: string, { onChange, onSubmit }: Listeners) {
  const submit = () => {
    onSubmit();
    return true;
  };
  const view = new EditorView({
    parent,
    doc: source,
    extensions: [
      basicSetup,
      contractLanguage,
      lintGutter(),
      Prec.high(keymap.of([{ key: "Mod-Enter", run: submit }])),
      keymap.of([indentWithTab]),
      EditorView.contentAttributes.of({ "aria-label": "Contract source" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
    ],
  });
  return {
    /** As an edit, so that it can be undone. */
    replace: (insert: string) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } }),
    mark(diagnostics: readonly Diagnostic[]) {
      const marks = diagnostics.map((each) => ({
        ...rangeOf(view.state.doc, each.location),
        severity: each.severity,
        message: withHint(each),
      }));
      view.dispatch(setDiagnostics(view.state, marks));
    },
    reveal({ location }: Diagnostic) {
      const { from, to } = rangeOf(view.state.doc, location);
      view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
      view.focus();
    },
    destroy: () => view.destroy(),
  };
}

export type CodeEditor = ReturnType<typeof createEditor>;
