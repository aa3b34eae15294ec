import { join, sep } from "node:path";
import type { Explanation } from "../../engine/trace/entry.js";
import { explain } from "../../engine/trace/explain.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { messageOf } from "../../support/errors.js";
import { PACKAGE_ROOT } from "../../support/package-root.js";
import { ChainError } from "../../testing/chain-error.js";

const NOT_THE_TESTS = [
  "node:",
  "node_modules",
  "(<anonymous>)",
  ...["src", "dist"].map((top) => join(PACKAGE_ROOT, top, sep)),
];
/** Numbers, addresses, quotations, and all from the first list or object on. */
const VALUES = /-?\w*\d[\w.+-]*|"[^"]*"|'[^']*'|[[{\n].*/gs;

/** The innermost frames that are the test's own. */
function framesOf({ stack = "" }: Error): string[] {
  const frames = stack.split("\n").filter((line) => /^\s+at /.test(line));
  const isOwn = (frame: string) => !NOT_THE_TESTS.some((part) => frame.includes(part));
  const own = frames.slice(Math.max(0, frames.findIndex(isOwn)));
  const end = own.findIndex((frame) => !isOwn(frame));
  return own.slice(0, end < 0 ? undefined : end).map((frame) => /\d+:\d+(?=\)?$)/.exec(frame)?.[0] ?? "");
}

/** Tells one assertion from the others of its invariant: by where it is, and by its words without their values. */
export function assertionOf(error: unknown): string {
  // Reading a ChainError's stack would save its run in a file.
  if (error instanceof ChainError) return `${error.code} ${error.location?.line}`;
  if (error instanceof ContractFailure) return `${error.code} ${error.details.frames?.map((at) => at.location?.line)}`;
  // The message that an assertion library makes up is mostly values.
  const { generatedMessage = "actual" in Object(error) } = Object(error) as { generatedMessage?: boolean };
  const words = generatedMessage ? "" : messageOf(error).replace(VALUES, "");
  return `${error instanceof Error ? framesOf(error) : ""} ${words}`;
}

export const explainThrown = (error: unknown): Explanation =>
  error instanceof ContractFailure ? explain(error) : { code: "thrown", message: messageOf(error) };
