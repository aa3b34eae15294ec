import { printable } from "../engine/trace/format-trace.js";
import { DevnodeError } from "../support/errors.js";

export function printError(error: unknown): void {
  const unexpected = error instanceof Error ? error.stack : undefined;
  const text = error instanceof DevnodeError ? error.message : (unexpected ?? String(error));
  process.stderr.write(`error: ${printable(text)}\n`);
}

export function printWarning(message: string): void {
  process.stderr.write(`warning: ${printable(message)}\n`);
}

/** For `--json`, which what a user's module logs would spoil. */
export function logToStandardError(): void {
  globalThis.console = new console.Console(process.stderr);
}

/** Takes a line, or a function that makes lines. */
export type Printer = (text: string | (() => readonly string[])) => void;

/** Makes and writes lines only after the reply that caused them has gone out. */
export function deferredPrinter(): Printer {
  const waiting: Parameters<Printer>[0][] = [];
  const flush = () => {
    const lines = waiting.splice(0).flatMap((text) => (typeof text === "string" ? text : text()));
    if (lines.length > 0) process.stdout.write(`${lines.join("\n")}\n`);
  };
  process.on("exit", flush);
  return (text) => {
    if (waiting.push(text) === 1) setImmediate(flush);
  };
}
