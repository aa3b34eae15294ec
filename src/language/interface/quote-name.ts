/** All that could end a line, steer a terminal or hide from a reader. */
const INVISIBLE = /[\p{C}\p{Zl}\p{Zp}]/gu;

/** A string literal that TypeScript and JSON both read, and that is safe to print. */
export function quote(text: string): string {
  const escaped = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(INVISIBLE, (character) => character.split("").map(escaped).join(""));
}

/** A name from a contract, in quotes unless it matches `plain`. */
export function quoteName(name: string, plain: RegExp): string {
  return plain.test(name) ? name : quote(name);
}
