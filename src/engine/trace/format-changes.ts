import type { ChangeRecord } from "./entry.js";

// The dashboard shares this file, so it imports only types.

const PLAIN_KEY = /^"([a-z_]\w*)"$/i;
const UNSET = "(unset)";
const CHANGES_IN_SUMMARY = 3;

const subscripts = (steps: readonly string[]) => steps.map((step) => `[${step}]`).join("");

/** For a trace: `state "votes"["yes"]: 1 -> 2`. */
export function formatChange({ path: [key, ...rest], before = UNSET, after = UNSET }: ChangeRecord): string {
  return key === undefined ? "state: … and more changes" : `state ${key}${subscripts(rest)}: ${before} -> ${after}`;
}

/** For a list of activity: `days: 2 → 3, votes.yes: 1 → 2`. */
export function summarizeChanges(changes: readonly ChangeRecord[]): string {
  const shown = changes.slice(0, CHANGES_IN_SUMMARY).map(({ path, before = UNSET, after = UNSET }) => {
    const name = path.map((step) => (PLAIN_KEY.test(step) ? `.${step.slice(1, -1)}` : `[${step}]`)).join("");
    return `${name.replace(/^\./, "")}: ${before} → ${after}`;
  });
  return [...shown, ...(changes.length > shown.length ? ["and more"] : [])].join(", ");
}

/** Spelled values, with each known address by its name: `votes[account 1]`. A name has no quotes, so no text passes for one. */
export function withNames(spelled: string, nameOf: ((address: string) => string | undefined) | undefined): string {
  return nameOf ? spelled.replace(/"([0-9A-F]{68,132})"/g, (quoted, address) => nameOf(address) ?? quoted) : spelled;
}
