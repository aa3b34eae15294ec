import { printable } from "../engine/trace/format-trace.js";
import { DevnodeError } from "../protocol/errors.js";

export function printError(error: unknown): void {
  const unexpected = error instanceof Error ? error.stack : undefined;
  const text = error instanceof DevnodeError ? error.message : (unexpected ?? String(error));
  process.stderr.write(`error: ${printable(text)}\n`);
}

export function printWarning(message: string): void {
  process.stderr.write(`warning: ${printable(message)}\n`);
}

/** Gathers lines and writes them after the reply that caused them has gone out. */
export function deferredPrinter(): (line: string) => void {
  let waiting = "";
  const flush = () => {
    if (waiting !== "") process.stdout.write(waiting);
    waiting = "";
  };
  process.on("exit", flush);
  return (line) => {
    if (waiting === "") setImmediate(flush);
    waiting += `${line}\n`;
  };
}
