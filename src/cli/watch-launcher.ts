import { readFileSync } from "node:fs";
import { codeOf } from "../support/errors.js";

const CHECK_EVERY_MS = 500;
const RUNS_DEVNODE = /devnode|cli[\\/]main\.js/;
const IN_BACKGROUND = /(?<![&>])&(?![&>])|\b(nohup|setsid)\b|^start /;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/** Only Linux tells, and only there does the shell stay between npm and its command. */
function parentOfShell(pid: number): string | undefined {
  try {
    return /^\d+ \((?:ba|da|a)?sh\) \S (\d+)/.exec(readFileSync(`/proc/${pid}/stat`, "latin1"))?.[1];
  } catch {
    return undefined;
  }
}

/**
 * Calls back when the package manager that runs this command has ended. npm passes a signal only to the script's
 * shell, which dies without passing it on. A script that puts the node in the background means it to stay.
 */
export function watchLauncher(onGone: () => void): void {
  const script = process.env.npm_lifecycle_script ?? "";
  if (!RUNS_DEVNODE.test(script) || IN_BACKGROUND.test(script)) return;
  const parent = process.ppid;
  const launcher = parentOfShell(parent);
  const timer = setInterval(() => {
    if (process.ppid === parent && isAlive(parent) && parentOfShell(parent) === launcher) return;
    clearInterval(timer);
    onGone();
  }, CHECK_EVERY_MS).unref();
}
