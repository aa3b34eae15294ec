const FIRST_CODE = /^(?![ \t]*(?:#|\r?$))[ \t]*(.*)/m;
const DECLARATION = /^(?:actions|condition)[ (]\s*(?:triggered_by:|inherit\b|transaction:|oracle:)|^export fun\b/m;
const FUNCTION = /^(?:export +)?fun +[a-z_]\w*[?!]?\(/m;
const NOT_IN_SHARED_FUNCTIONS = /^[ \t]*@version\b|^(?:defmodule|actions|condition)\b/m;

/** Whether it has functions and nothing that makes a contract of them, so that it can only be filled into one. */
export const isSharedFunctions = (text: string) => FUNCTION.test(text) && !NOT_IN_SHARED_FUNCTIONS.test(text);

/** Whether it declares something that version 0 does not have. */
export const hasVersion1Declarations = (text: string) =>
  FUNCTION.test(text) || /^condition triggered_by:|^actions triggered_by:.*\bon:/m.test(text);

/** Tells a contract from ordinary Elixir, whose scripts have the same extension. */
export function isContract(text: string): boolean {
  const first = FIRST_CODE.exec(text)?.[1] ?? "";
  return /^@version[ (]+\d/.test(first) || (DECLARATION.test(text) && !/^defmodule\b/m.test(text));
}
