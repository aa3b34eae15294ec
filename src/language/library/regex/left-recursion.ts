import type { Pattern, Term } from "./tree.js";

function mayBeEmpty(term: Term): boolean {
  switch (term.kind) {
    case "set":
    case "call":
      return false;
    case "sequence":
      return term.terms.every(mayBeEmpty);
    case "choice":
      return term.terms.some(mayBeEmpty);
    case "repeat":
      return term.min === 0 || mayBeEmpty(term.body);
    case "capture":
    case "atomic":
      return mayBeEmpty(term.body);
    case "conditional":
      return mayBeEmpty(term.yes) || mayBeEmpty(term.no);
    default:
      return true;
  }
}

/** Whether a group can call itself before it has read a byte, which PCRE refuses. */
export function isLeftRecursive({ groups, names }: Pattern): boolean {
  const startsWithCall = (term: Term, group: number): boolean => {
    if (term.kind === "call") return (typeof term.group === "string" ? names.get(term.group) : term.group) === group;
    if ("body" in term) return startsWithCall(term.body, group);
    if (term.kind === "choice") return term.terms.some((branch) => startsWithCall(branch, group));
    for (const part of term.kind === "sequence" ? term.terms : []) {
      if (startsWithCall(part, group)) return true;
      if (!mayBeEmpty(part)) break;
    }
    return false;
  };
  return groups.some(startsWithCall);
}
