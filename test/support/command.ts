import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const COMMAND = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

const environment = (variables) => ({
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.includes("DEVMODE"))),
  ...variables,
});

/** Runs the built command to its end. */
export function runCommand(args, { cwd, env } = {}) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [COMMAND, ...args],
      { cwd, env: environment(env), timeout: 50_000 },
      (error, stdout, stderr) => resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
  });
}

/** Runs `devnode start` on a free port until it listens. `command` stands for `devnode`, and `launcher` runs it. */
export async function startCommand(args, { cwd, env, launcher = [], command = [process.execPath, COMMAND] } = {}) {
  const [program, ...rest] = [...launcher, ...command, "start", "--port", "0", ...args];
  const child = spawn(program, rest, { cwd, env: environment(env), stdio: ["ignore", "pipe", "pipe"] });
  const ended = once(child, "close");
  let output = "";
  const url = await new Promise((resolve, reject) => {
    let found: string | undefined;
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        output += text;
        found ??= /^Listening on (\S+)\n/m.exec(output)?.[1];
        if (found) resolve(found);
      });
    }
    ended.then(() => reject(new Error(`devnode ended before it listened:\n${output}`)));
  });
  return {
    url,
    output: () => output,
    /** The JSON reply of a control route; with a body, as a POST. */
    async request(path, body) {
      const post = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
      return (await fetch(url + path, body && post)).json();
    },
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await ended)[0];
    },
  };
}
