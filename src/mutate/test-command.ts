import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { PLAN_VARIABLE } from "../engine/contracts/mutation/plan.js";
import { DevnodeError, isSystemError, messageOf } from "../support/errors.js";
import { readTextFile } from "../support/text-file.js";

export interface TestRun {
  readonly passed: boolean;
  readonly output: () => string;
}

/** Runs the tests once under the plan in a file. The signal ends them. */
export type Tests = (plan: string, signal: AbortSignal) => Promise<TestRun>;

const IS_WINDOWS = process.platform === "win32";

/** With all that it started, such as a runner's workers and a node that a failed test left. */
function end({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (IS_WINDOWS) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"]);
    else process.kill(-pid, "SIGKILL");
  } catch (error) {
    if (!isSystemError(error)) throw error;
  }
}

/** A lone word is a line for the shell. */
export function testsOf([program = "", ...args]: readonly string[], variables?: NodeJS.ProcessEnv): Tests {
  // Inside another run of `node --test`, that variable would have this one report to it and never fail.
  const { NODE_TEST_CONTEXT: _, ...inherited } = process.env;
  return (plan, signal) =>
    new Promise((resolve, reject) => {
      const log = `${plan}.log`;
      const output = openSync(log, "w");
      const child = spawn(program, args, {
        env: { ...inherited, ...variables, [PLAN_VARIABLE]: plan },
        stdio: ["ignore", output, output],
        shell: IS_WINDOWS || args.length === 0,
        detached: !IS_WINDOWS,
      });
      closeSync(output);
      const stop = () => end(child);
      signal.addEventListener("abort", stop);
      child.on("error", (error) => reject(new DevnodeError("tests_failed", `Cannot run ${program}: ${error.message}`)));
      child.on("exit", (status) => {
        signal.removeEventListener("abort", stop);
        if (!IS_WINDOWS) stop();
        resolve({ passed: status === 0, output: () => readFileSync(log, "utf8") });
      });
    });
}

function scriptsHere(): Record<string, unknown> {
  if (!existsSync("package.json")) return {};
  try {
    return JSON.parse(readTextFile("package.json"))?.scripts ?? {};
  } catch (error) {
    throw new DevnodeError("invalid_file", `Cannot read package.json: ${messageOf(error)}`);
  }
}

const foldersFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))];

/** What `npm test` would run, if that is a single line. Starting npm takes as long as a small project's tests do. */
export function testScript(): Tests | undefined {
  const { test, pretest, posttest } = scriptsHere();
  if (typeof test !== "string" || pretest || posttest || test.includes("npm_")) return undefined;
  const commands = foldersFrom(process.cwd()).map((folder) => join(folder, "node_modules", ".bin"));
  return testsOf([test], { PATH: [...commands, process.env.PATH].join(delimiter) });
}
