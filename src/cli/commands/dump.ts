import { existsSync, realpathSync, rmSync } from "node:fs";
import { isInUse } from "../../chain/store/database-file.js";
import { dumpWorkspace, loadDump } from "../../engine/workspace/dump.js";
import { DevnodeError } from "../../support/errors.js";
import { saveRemoteDump } from "../../testing/transport/remote-transport.js";
import { DEFAULT_URL } from "../client/definitions.js";
import { print } from "../client/printing.js";
import { type Flags, loadConfig } from "../config/load-config.js";
import { workspacePaths } from "../open-workspace.js";

export function dump(file: string, flags: Flags): void {
  const { folder, chain } = workspacePaths(loadConfig(flags));
  if (!existsSync(chain)) throw new DevnodeError("unknown_workspace", `There is no workspace in ${folder}`);
  if (existsSync(file) && realpathSync(file) === realpathSync(chain))
    throw new DevnodeError("invalid_file", `${file} is the workspace's own file`);
  if (isInUse(chain)) {
    const advice = `Ask that node for the dump, with --url ${DEFAULT_URL} or wherever it listens.`;
    throw new DevnodeError("workspace_in_use", `The workspace ${folder} is in use by a running node. ${advice}`);
  }
  dumpWorkspace(chain, file);
  print(`Wrote the workspace ${folder} to ${file}`);
}

export async function dumpRunning(file: string, url: string): Promise<void> {
  await saveRemoteDump(url, file);
  print(`Wrote the chain of ${url} to ${file}`);
}

export function load(file: string, flags: Flags): void {
  const config = loadConfig(flags);
  const { folder, chain, accounts } = workspacePaths(config);
  loadDump(file, chain, { replace: config.reset });
  // The next start writes the loaded chain's accounts in its place.
  if (config.reset) rmSync(accounts, { force: true });
  print(`Loaded ${file} as the workspace ${folder}`);
}
