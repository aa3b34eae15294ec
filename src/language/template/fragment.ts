import { tokensOf } from "./placeholders.js";

/**
 * A file of declarations that contracts take in has no `@version` of its own. This gives it one on its first line, so
 * that its lines stay. A script of version 0 has neither functions nor named actions, by which the two differ.
 */
export function asContract(text: string): string {
  const [first] = tokensOf(text).filter(({ kind }) => kind !== "eol");
  const isFragment =
    first !== undefined &&
    !text.startsWith("@version", first.start) &&
    /^(export )?fun\b|^(actions|condition)\b.*\bon:/m.test(text);
  return isFragment ? `@version 1; ${text}` : text;
}
