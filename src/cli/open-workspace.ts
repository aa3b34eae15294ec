import { existsSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_DATA_DIR, prepareFolder, sizeOf } from "../chain/store/database-file.js";
import { damaged, explainStorageError } from "../chain/store/storage-error.js";
import { Engine } from "../engine/engine.js";
import { DEFAULT_BALANCE, generateAccounts, type PrefundedAccount } from "../engine/keys/accounts.js";
import { mnemonicRoot } from "../engine/keys/mnemonic.js";
import { resetWorkspace } from "../engine/workspace/dump.js";
import { findForkPoint } from "../engine/workspace/find-fork-point.js";
import { type ForkOptions, withDefaultCache } from "../engine/workspace/fork-options.js";
import { formatAmount } from "../protocol/amount.js";
import { DevnodeError } from "../support/errors.js";
import { ACCOUNTS_FILE, publicFileOf, readAccountsFile, writeAccountsFiles } from "./accounts-file.js";
import type { Config } from "./config/settings.js";

export interface WorkspacePaths {
  readonly folder: string;
  readonly chain: string;
  readonly accounts: string;
}

export function workspacePaths({ dataDir = DEFAULT_DATA_DIR, workspace = "default" }: Config): WorkspacePaths {
  const folder = join(dataDir, workspace);
  return { folder, chain: join(folder, "chain.sqlite"), accounts: join(folder, ACCOUNTS_FILE) };
}

const startsAnew = (config: Config) => config.memory || config.reset || sizeOf(workspacePaths(config).chain) === 0;

function asksForAccounts({ prefunded, balance, mnemonic, prefundedFile }: Config): boolean {
  return (prefunded ?? balance ?? mnemonic ?? prefundedFile) !== undefined;
}

function accountsAskedFor({ prefunded, balance, mnemonic, prefundedFile }: Config): PrefundedAccount[] {
  if (prefundedFile !== undefined) return readAccountsFile(prefundedFile, balance ?? DEFAULT_BALANCE);
  return generateAccounts(prefunded, balance, mnemonic === undefined ? undefined : mnemonicRoot(mnemonic));
}

/** How accounts differ from the settings that were given; those left out contradict nothing. */
function contradiction(
  config: Config,
  asked: readonly PrefundedAccount[],
  held: readonly PrefundedAccount[],
): string | undefined {
  const { prefunded, balance, mnemonic, prefundedFile } = config;
  if (prefundedFile !== undefined) {
    const isHeld = (each: PrefundedAccount, index: number) =>
      each.address === held[index]?.address && each.balance === held[index].balance;
    return asked.length === held.length && asked.every(isHeld) ? undefined : `has other accounts than ${prefundedFile}`;
  }
  if (prefunded !== undefined && prefunded !== held.length) return `has ${held.length} accounts, not ${prefunded}`;
  if (mnemonic !== undefined && asked[0]?.address !== held[0]?.address)
    return "has accounts that are not from this mnemonic";
  const other = held.find((each) => balance !== undefined && each.balance !== balance);
  return other && `gave its accounts ${formatAmount(other.balance)} UCO, not ${formatAmount(balance ?? 0n)}`;
}

function checkWritable({ chain, accounts }: WorkspacePaths): void {
  try {
    prepareFolder(chain, [accounts, publicFileOf(accounts)]);
  } catch (error) {
    throw explainStorageError(error, chain);
  }
}

/** For a new chain this asks the network, so that one that is down costs no workspace. */
export async function forkAskedFor(config: Config): Promise<ForkOptions> {
  const { fork: url, forkHeader: headers, forkTime: time, forkBefore: before, forkCache: cache } = config;
  const fork = withDefaultCache({ url, headers, time, before, cache }, config.dataDir);
  if ((url ?? headers ?? time ?? before ?? cache) === undefined) return fork;
  if (config.time !== undefined)
    throw new DevnodeError("invalid_setting", "A fork starts at its own instant: give --fork-time, not --time");
  const isNew = startsAnew(config);
  if (url === undefined && isNew) {
    const flags = (headers ?? before) ? "--fork-header and --fork-before" : "--fork-time and --fork-cache";
    throw new DevnodeError("invalid_setting", `${flags} need --fork and a node's URL`);
  }
  return isNew ? { ...fork, point: await findForkPoint(fork) } : fork;
}

/** The engine that these settings describe. All that can be is checked before `reset` deletes anything. */
export function openWorkspace(config: Config, warn?: (message: string) => void, fork?: ForkOptions): Engine {
  const { time, clock, strict, fee, maxSteps, coverage, autoEmit, httpNetwork } = config;
  const settings = {
    autoEmit,
    httpNetwork,
    microblockInterval: config.mbInterval,
    keyBlockInterval: config.kbInterval,
  };
  const options = { time, clock, strict, fee, maxSteps, coverage, settings, fork };
  const asked = accountsAskedFor(config);
  if (config.memory) return new Engine({ ...options, accounts: asked });

  const paths = workspacePaths(config);
  const hadChain = !config.reset && existsSync(publicFileOf(paths.accounts));
  if (hadChain && existsSync(paths.chain) && sizeOf(paths.chain) === 0) throw damaged(paths.chain, "it is empty");
  const checkAccounts = (held: readonly PrefundedAccount[]) => {
    const reason = contradiction(config, asked, held);
    if (!reason) return;
    throw new DevnodeError(
      "workspace_mismatch",
      `The workspace ${paths.folder} ${reason}. Leave that setting out to keep the workspace, add --reset to start it anew, or choose another --workspace.`,
    );
  };
  // As in aeplugin_dev_mode, an accounts file that is in the workspace already makes its chain.
  const isNew = startsAnew(config);
  const usesOwnFile = isNew && existsSync(paths.accounts) && !(config.reset && asksForAccounts(config));
  const accounts = usesOwnFile ? readAccountsFile(paths.accounts, config.balance ?? DEFAULT_BALANCE) : asked;
  if (usesOwnFile) checkAccounts(accounts);
  const writesAccounts = isNew || !existsSync(paths.accounts);
  if (writesAccounts) checkWritable(paths);
  if (config.reset) resetWorkspace(paths.chain, { ...options, accounts });
  const engine = new Engine({ ...options, file: paths.chain, accounts, checkAccounts });
  if (hadChain && engine.isNew) warn?.(`The chain that was in ${paths.chain} is gone, so a new one starts.`);
  if (writesAccounts || engine.isNew) writeAccountsFiles(paths.accounts, engine.accounts);
  return engine;
}
