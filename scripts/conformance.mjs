// Runs the whole conformance suite over the wire against the built command. Arguments go to the suite's runner.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

const flags = ["--memory", "--strict", "--quiet", "--port", "0", "--balance", "100000000"];
const node = spawn(process.execPath, ["dist/cli/main.js", "start", ...flags], { stdio: ["ignore", "pipe", "inherit"] });
process.exitCode = 1;
try {
  for await (const line of createInterface(node.stdout)) {
    const url = /^Listening on (\S+)/.exec(line)?.[1];
    if (!url) continue;
    const { accounts } = await (await fetch(`${url}/status`)).json();
    const args = [
      "test/conformance/run.mjs",
      "--endpoint",
      url,
      "--funder",
      accounts[0].seed,
      ...process.argv.slice(2),
    ];
    process.exitCode = (await once(spawn(process.execPath, args, { stdio: "inherit" }), "exit"))[0] ?? 1;
    break;
  }
} finally {
  node.kill();
}
