const FIRST_CODE = /^(?![ \t]*(?:#|\r?$))[ \t]*(.*)/m;
const DECLARATION = /^(?:actions|condition)[ (]\s*(?:triggered_by:|inherit\b|transaction:|oracle:)|^export fun\b/m;

/** Tells a contract from ordinary Elixir, whose scripts have the same extension. */
export function isContract(text: string): boolean {
  const first = FIRST_CODE.exec(text)?.[1] ?? "";
  return /^@version[ (]+\d/.test(first) || (DECLARATION.test(text) && !/^defmodule\b/m.test(text));
}
