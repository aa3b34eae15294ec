import { fuzz } from "../../src/index.js";
import { action } from "../support/engine.js";
import { contractOf, deploying } from "./planted-bugs.js";

export const search = (body, { uco = 0, ...options } = {}) =>
  fuzz({ ...deploying(contractOf(body), uco), seed: 1, runs: 8, ...options });
export const kinds = ({ findings }) => findings.map(({ kind }) => kind);
export const story = ({ findings }) => findings[0].steps.map(({ text }) => text);
export const daily = (...lines) => `actions triggered_by: interval, at: "0 0 * * *" do\n${lines.join("\n")}\nend\n`;
export const guarded = (signature, condition, ...lines) =>
  action(signature, ...lines).replace(", as: []", ` do\n${condition}\nend`);
export const invariant = (name, body) => `\nexport fun invariant_${name}() do\n${body}\nend\n`;

/** Options that end a search at its first finding. */
export function untilFirst() {
  const found = new AbortController();
  return { signal: found.signal, onProgress: ({ findings }) => findings > 0 && found.abort() };
}
