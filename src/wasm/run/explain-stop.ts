import { ContractFailure, type StackFrame } from "../../protocol/contract/failure.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import { tryParseJson } from "../../protocol/value/parse-json.js";
import { ValueMap } from "../../protocol/value/value.js";
import { OVERRUN } from "../bytecode/meter-function.js";
import { inMebibytes, MAX_MEMORY_PAGES, MAX_TABLE_ENTRIES, PAGE_BYTES } from "../limits.js";
import { Crash } from "../warn.js";
import { webAssembly } from "../web-assembly.js";
import { inspectElixir } from "./inspect-elixir.js";

const MAX_MESSAGE_CHARACTERS = 4096;
const WASM_FRAME = /^\s+at (?:(.+) \()?wasm:\/\/wasm\/[^:]*:wasm-function\[(\d+)\]/gm;

export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}

/** Whether it was the module that stopped, and not the node that stopped it. */
export function isTrap(error: unknown): error is Error {
  return error instanceof webAssembly.RuntimeError || isStackOverflow(error);
}

export function explainTrap(trap: Error, overrun: number): ContractFailure {
  const raise = (message: string, hint?: string) =>
    new ContractFailure("execution_raise", message, { frames: namedFrames(trap), ...(hint && { hint }) });
  if (overrun === OVERRUN.memory) {
    return raise(`The contract grew its memory past the limit of ${inMebibytes(MAX_MEMORY_PAGES * PAGE_BYTES)}`);
  }
  if (overrun === OVERRUN.table)
    return raise(`The contract grew a table past the limit of ${MAX_TABLE_ENTRIES} entries`);
  if (isStackOverflow(trap))
    return raise("The contract's calls are nested too deeply", "Look for a recursion that does not end.");
  const hint = "An assertion without a message ends this way. A debug build names the functions in the trace.";
  return raise(`The contract trapped: ${trap.message}`, trap.message === "unreachable" ? hint : undefined);
}

/**
 * The failure that a module announced with `set_error`. The SDK sends `{message, metadata: {fileName, line, column}}`.
 * Unless an action failed, the real node quotes all of that to its client.
 */
export function explainError(text: string, trap: Error, isQuoted: boolean): ContractFailure {
  const error = tryParseJson(text) ?? text;
  const wireMessage = isQuoted ? inspectElixir(error).slice(0, MAX_MESSAGE_CHARACTERS) : undefined;
  const message = error instanceof ValueMap ? error.get("message") : undefined;
  if (!(error instanceof ValueMap) || typeof message !== "string") {
    const details = { wireMessage, frames: namedFrames(trap) };
    return typeof error === "string"
      ? new ContractFailure("execution_raise", error.slice(0, MAX_MESSAGE_CHARACTERS), details)
      : new Crash("execution_raise", inspectValue(error), details);
  }
  const metadata = error.get("metadata");
  const place = metadata instanceof ValueMap ? ["fileName", "line", "column"].map((name) => metadata.get(name)) : [];
  const source = typeof place[0] === "string" ? [{ name: place.filter((part) => part != null).join(":") }] : [];
  return new ContractFailure("contract_throw", message.slice(0, MAX_MESSAGE_CHARACTERS), {
    wireMessage,
    frames: [...source, ...namedFrames(trap)],
  });
}

/** The innermost functions, if the module has a name section. A recursion counts once. */
function namedFrames({ stack = "" }: Error): StackFrame[] {
  const names = [...stack.matchAll(WASM_FRAME)].flatMap(([, name]) => (name === undefined ? [] : [name]));
  return names
    .filter((name, position) => name !== names[position - 1])
    .map((name) => ({ name: name.slice(0, MAX_MESSAGE_CHARACTERS) }));
}
