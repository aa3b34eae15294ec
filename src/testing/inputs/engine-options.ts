import { sizeOf } from "../../chain/store/database-file.js";
import { generateAccounts, MAX_ACCOUNTS, type PrefundedAccount } from "../../engine/keys/accounts.js";
import { mnemonicRoot } from "../../engine/keys/mnemonic.js";
import { readDump } from "../../engine/workspace/dump.js";
import { findForkPoint } from "../../engine/workspace/find-fork-point.js";
import { type ForkOptions, withDefaultCache } from "../../engine/workspace/fork-options.js";
import type { EngineOptions } from "../../engine/workspace/options.js";
import { parseAddress } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { isPlainObject } from "../../support/fields/shapes.js";
import { parseStartTime } from "../../support/time.js";
import type { DevNodeOptions } from "../api/node.js";
import { expected, known, toPath, toUnits } from "./inputs.js";

/** 2025-01-01T00:00:00Z. A fixed start makes block hashes and contracts' times the same in every run. */
const DEFAULT_TIME = 1_735_689_600;
const SWITCHES = ["strict", "autoEmit", "httpNetwork", "coverage", "allowFailures"] as const;

function check(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value !== undefined && !choices.includes(value))
    throw expected(`${name} to be ${choices.map((each) => JSON.stringify(each)).join(" or ")}`, value);
}

function accountsOf({ prefunded, balance, mnemonic }: DevNodeOptions): PrefundedAccount[] {
  if (prefunded !== undefined && !(Number.isInteger(prefunded) && prefunded >= 0 && prefunded <= MAX_ACCOUNTS))
    throw expected(`prefunded to be a whole number from 0 to ${MAX_ACCOUNTS}`, prefunded);
  const root = mnemonic === undefined ? undefined : mnemonicRoot(String(mnemonic));
  return generateAccounts(prefunded, balance === undefined ? undefined : toUnits(balance), root);
}

function forkOf({ fork, time: start }: DevNodeOptions): ForkOptions | undefined {
  if (fork === undefined) return undefined;
  // A URL may hold a secret, so it is not quoted.
  if (typeof fork === "string" || fork instanceof URL)
    throw new DevnodeError("invalid_parameter", "Write fork: { url }");
  const { url, headers, time, before, cache } = known(fork, ["url", "headers", "time", "before", "cache"]);
  if (headers !== undefined && !isPlainObject(headers))
    throw new DevnodeError("invalid_parameter", "Write fork: { url, headers: { NAME: VALUE } }");
  if (url === undefined) throw expected("fork.url to be a node's URL", url);
  if (start !== undefined)
    throw new DevnodeError("invalid_parameter", 'A fork starts at its own instant: give "time" inside "fork"');
  return withDefaultCache({
    url: String(url),
    headers,
    before: before === undefined ? before : parseAddress(typeof before === "string" ? before : before.address),
    time: time === undefined ? time : parseStartTime(time),
    cache: cache === undefined ? cache : toPath(cache),
  });
}

export async function engineOptionsOf(options: DevNodeOptions): Promise<EngineOptions> {
  const given = known(options, [
    "time",
    "clock",
    "prefunded",
    "balance",
    "mnemonic",
    "fee",
    "maxSteps",
    "file",
    "from",
    "fork",
    ...SWITCHES,
  ]);
  const { clock = "manual", strict, fee, maxSteps, coverage, autoEmit, httpNetwork } = given;
  for (const name of SWITCHES) check(name, given[name], [true, false]);
  check("clock", clock, ["manual", "running"]);
  check("fee", fee, ["flat", "none"]);
  if (maxSteps !== undefined && !(Number.isSafeInteger(maxSteps) && maxSteps >= 0))
    throw expected("maxSteps to be a whole number", maxSteps);
  const [file, from] = [given.file, given.from].map((path) => (path === undefined ? path : toPath(path)));
  if (file !== undefined && from !== undefined) {
    const message = 'Give "from" to start from a copy of a dump, or "file" to keep the chain in a file, but not both';
    throw new DevnodeError("invalid_parameter", message);
  }
  const fork = forkOf(given);
  const isNew = from === undefined && (file === undefined || sizeOf(file) === 0);
  const defaultTime = isNew && clock === "manual" && !fork ? DEFAULT_TIME : undefined;
  const time = given.time === undefined ? defaultTime : parseStartTime(given.time);
  const accounts = accountsOf(given);

  function checkAccounts(held: readonly PrefundedAccount[]): void {
    const differs = {
      prefunded: held.length !== accounts.length,
      balance: held[0]?.balance !== accounts[0]?.balance,
      mnemonic: held[0]?.address !== accounts[0]?.address,
    };
    const name = (["prefunded", "balance", "mnemonic"] as const).find(
      (each) => given[each] !== undefined && differs[each],
    );
    if (name)
      throw new DevnodeError("workspace_mismatch", `The chain in ${file ?? from} was made with another "${name}"`);
  }

  return {
    file,
    bytes: from === undefined ? undefined : readDump(from),
    accounts,
    checkAccounts,
    time,
    clock,
    strict,
    fee,
    maxSteps,
    coverage,
    fork: fork && isNew ? { ...fork, point: await findForkPoint(fork) } : fork,
    settings: { autoEmit, httpNetwork },
  };
}
