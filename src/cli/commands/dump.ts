import { existsSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { dumpWorkspace, loadDump } from "../../engine/dump.js";
import { DevnodeError } from "../../protocol/errors.js";
import { type Flags, loadConfig } from "../config/load-config.js";
import { workspacePaths } from "../open-workspace.js";

export function dump(file: string, flags: Flags): void {
  const { folder, chain } = workspacePaths(loadConfig(flags));
  if (!existsSync(chain)) throw new DevnodeError("unknown_workspace", `There is no workspace in ${folder}`);
  if (resolve(file) === resolve(chain)) throw new DevnodeError("invalid_file", `${file} is the workspace's own file`);
  dumpWorkspace(chain, file);
  console.log(`Wrote the workspace ${folder} to ${file}`);
}

export function load(file: string, flags: Flags): void {
  const config = loadConfig(flags);
  const { folder, chain, accounts } = workspacePaths(config);
  loadDump(file, chain, { replace: config.reset });
  // The next start writes the loaded chain's accounts in its place.
  if (config.reset) rmSync(accounts, { force: true });
  console.log(`Loaded ${file} as the workspace ${folder}`);
}
