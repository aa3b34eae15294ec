import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);

/** Runs a package's command. Standard output stays clean, since `npm pack` prints the archive's name there. */
export async function runTool(name, command, ...args) {
  const manifest = require.resolve(`${name}/package.json`);
  const script = join(dirname(manifest), require(manifest).bin[command]);
  // Within vitest it would be "test", from which Vite makes a development build.
  const env = { ...process.env, NODE_ENV: "production" };
  const [status] = await once(spawn(process.execPath, [script, ...args], { env, stdio: ["ignore", 2, 2] }), "exit");
  if (status !== 0) throw new Error(`${command} failed`);
}
