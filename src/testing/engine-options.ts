import { existsSync } from "node:fs";
import { generateAccounts, MAX_ACCOUNTS, type PrefundedAccount } from "../engine/keys/accounts.js";
import { mnemonicRoot } from "../engine/keys/mnemonic.js";
import type { EngineOptions } from "../engine/workspace/options.js";
import { DevnodeError } from "../support/errors.js";
import type { DevNodeOptions } from "./api/node.js";
import { expected, known, toOptionalTime, toPath, toUnits } from "./inputs.js";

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
    ...SWITCHES,
  ]);
  const { clock = "manual", strict, fee, maxSteps, coverage, autoEmit, httpNetwork } = given;
  for (const name of SWITCHES) check(name, given[name], [true, false]);
  check("clock", clock, ["manual", "running"]);
  check("fee", fee, ["flat", "none"]);
  if (maxSteps !== undefined && !(Number.isSafeInteger(maxSteps) && maxSteps >= 0))
    throw expected("maxSteps to be a whole number", maxSteps);
  const file = given.file === undefined ? undefined : toPath(given.file);
  const hasOwnStart = clock === "running" || (file !== undefined && existsSync(file));
  const time = toOptionalTime(given.time) ?? (hasOwnStart ? undefined : DEFAULT_TIME);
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
    if (name) throw new DevnodeError("workspace_mismatch", `The chain in ${file} was made with another "${name}"`);
  }

  return {
    file,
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
