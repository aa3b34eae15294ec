import { stopwatch } from "../../engine/workspace/clock.js";
import { DevnodeError } from "../../support/errors.js";

// What the commands that work for minutes share.

export const INTERRUPTED = 130;

export function wholeNumber(flag: string, given: string | undefined, least = 0, most = Number.MAX_SAFE_INTEGER) {
  if (given === undefined || (/^\d+$/.test(given) && Number(given) >= least && Number(given) <= most))
    return given ? Number(given) : undefined;
  throw new DevnodeError(
    "invalid_parameter",
    `${flag} takes a whole number${least ? ` from ${least} to ${most}` : ""}, not "${given}"`,
  );
}

/** Fires at Ctrl-C. Only once, so that a second one ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => controller.abort());
  return controller.signal;
}

/** One line that is rewritten on a terminal, and a line every few seconds elsewhere. */
export function progressPrinter() {
  const { stderr } = process;
  const erase = stderr.isTTY ? "\r\u001b[K" : "";
  let due = 0;
  return {
    show(line: string): void {
      if (stopwatch() < due) return;
      due = stopwatch() + (stderr.isTTY ? 100 : 3000);
      stderr.write(stderr.isTTY ? erase + line.slice(0, stderr.columns - 1 || undefined) : `${line}\n`);
    },
    clear: () => stderr.write(erase),
  };
}
