import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { type EditorState, StateEffect, StateField } from "@codemirror/state";
import { EditorView, hoverTooltip, showTooltip, type Tooltip } from "@codemirror/view";
import type { Completions } from "../../../src/language/assist/complete.js";
import type { Hover } from "../../../src/language/assist/hover.js";
import type { SignatureHelp } from "../../../src/language/assist/signatures.js";
import { post, unlessRefused } from "../api/request.js";

// The answers come from the node, which takes them from the same code as `devnode lsp`.

/** Undefined if the node does not answer. The editor's page says so already. */
async function ask<Reply>(route: string, state: EditorState, offset: number): Promise<Reply | undefined> {
  try {
    return unlessRefused(await post(`/compiler/${route}`, { source: state.doc.toString(), offset })) as Reply;
  } catch {
    return undefined;
  }
}

function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** Of Markdown, only what is in backticks is set apart. */
function note(code: readonly (Node | string)[], documentation = ""): HTMLElement {
  const prose = documentation.split("`").map((part, position) => (position % 2 ? element("code", part) : part));
  const made = element("div", element("code", ...code), element("div", ...prose));
  made.className = "cm-assist";
  return made;
}

export async function completeFromNode(context: CompletionContext): Promise<CompletionResult | null> {
  if (!context.explicit && !context.matchBefore(/[\w.@"]$|triggered_by: $/)) return null;
  const found = await ask<Completions>("complete", context.state, context.pos);
  if (!found) return null;
  const options = found.items.map(({ label, kind, detail, documentation }) => ({
    label,
    displayLabel: kind === "function" ? detail?.split("(")[0] : undefined,
    type: kind === "module" ? "namespace" : kind === "field" ? "property" : kind,
    info: detail === undefined ? undefined : () => note([detail], documentation),
  }));
  // After a whole `do` or `end`, Enter must start a line instead of taking a completion.
  const isKeyword = (word: string) => found.items.some(({ label, kind }) => kind === "keyword" && label === word);
  if (!context.explicit && isKeyword(context.state.sliceDoc(found.start, context.pos))) return null;
  return { from: found.start, options, validFor: (word) => /^\w*[?!]?$/.test(word) && !isKeyword(word) };
}

export const hoverFromNode = hoverTooltip(async ({ state }, offset) => {
  const hover = (await ask<{ hover: Hover | null }>("hover", state, offset))?.hover;
  if (!hover) return null;
  return {
    pos: hover.start,
    end: hover.end,
    above: true,
    create: () => ({ dom: note([hover.code], hover.documentation) }),
  };
});

const setSignature = StateEffect.define<Tooltip | null>();

const signature = StateField.define<Tooltip | null>({
  create: () => null,
  update(shown, { effects, changes, docChanged, selection }) {
    const set = effects.find((effect) => effect.is(setSignature));
    if (set) return set.value;
    return shown && (docChanged || !selection) ? { ...shown, pos: changes.mapPos(shown.pos) } : null;
  },
  provide: (field) => showTooltip.from(field),
});

function signatureNote({ signatures, activeSignature, activeParameter }: SignatureHelp): HTMLElement {
  const { label = "", parameters = [] } = signatures[activeSignature] ?? {};
  const active = parameters[activeParameter] ?? "";
  const start = label.indexOf(active, label.indexOf("("));
  return note([label.slice(0, start), element("strong", active), label.slice(start + active.length)]);
}

/** The editors whose question about a signature has no answer yet. */
const waiting = new WeakSet<EditorView>();

/** It opens at a parenthesis or a comma, and follows the typing until the call is closed. */
const followTyping = EditorView.updateListener.of(async ({ docChanged, state, view }) => {
  const pos = state.selection.main.head;
  const isInCall = state.field(signature) || waiting.has(view) || /[(,]/.test(state.sliceDoc(pos - 1, pos));
  if (!docChanged || !isInCall) return;
  waiting.add(view);
  const help = (await ask<{ help: SignatureHelp | null }>("signature", state, pos))?.help;
  if (view.state.doc !== state.doc) return;
  waiting.delete(view);
  view.dispatch({
    effects: setSignature.of(help ? { pos, above: true, create: () => ({ dom: signatureNote(help) }) } : null),
  });
});

const looks = EditorView.baseTheme({
  ".cm-assist": { padding: "4px 8px", maxWidth: "40rem", whiteSpace: "pre-wrap" },
});

export const signatureFromNode = [signature, followTyping, looks];
