import { sizeOf } from "../chain/store/database-file.js";
import { generateAccounts, MAX_ACCOUNTS, type PrefundedAccount } from "../engine/keys/accounts.js";
import { mnemonicRoot } from "../engine/keys/mnemonic.js";
import { readDump } from "../engine/workspace/dump.js";
import type { EngineOptions } from "../engine/workspace/options.js";
import { DevnodeError } from "../support/errors.js";
import { parseStartTime } from "../support/time.js";
import type { DevNodeOptions } from "./api/node.js";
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

export function engineOptionsOf(options: DevNodeOptions): EngineOptions {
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
  const hasOwnStart = clock === "running" || from !== undefined || (file !== undefined && sizeOf(file) > 0);
  const defaultTime = hasOwnStart ? undefined : DEFAULT_TIME;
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
    settings: { autoEmit, httpNetwork },
  };
}
