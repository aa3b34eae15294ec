import { writeFileSync } from "node:fs";
import { explainStorageError } from "../chain/store/storage-error.js";
import type { PrefundedAccount } from "../engine/keys/accounts.js";
import { parseAddress } from "../protocol/address.js";
import { formatAmount, parseAmount } from "../protocol/amount.js";
import { deriveAddress } from "../protocol/crypto/keys.js";
import { DevnodeError } from "../support/errors.js";
import { fromHex, isHex } from "../support/hex.js";
import { didYouMean } from "../support/suggest.js";
import { type Data, isRecord, readDataFile } from "./config/read-data-file.js";

export const ACCOUNTS_FILE = "devmode_prefunded_accounts.json";

/** The file beside it, which has no seeds. Only devnode writes it. */
export const publicFileOf = (file: string) => file.replace(/\.json$/, "-PUB.json");

/** Each field with aeplugin_dev_mode's name for it. */
const FIELDS = new Map([
  ["address", "address"],
  ["pub_key", "address"],
  ["seed", "seed"],
  ["priv_key", "seed"],
  ["balance", "balance"],
  ["initial_balance", "balance"],
]);

const refuse = (reason: string) => new DevnodeError("invalid_accounts", reason);

function fieldsOf(entry: Data): Partial<Record<string, string>> {
  if (typeof entry === "string") return { seed: entry };
  if (!isRecord(entry)) throw refuse("Expected a seed, or keys and values");
  const fields = Object.entries(entry).map(([key, value]) => {
    const field = FIELDS.get(key.trim().toLowerCase());
    if (!field) throw refuse(`"${key}" is not a known key.${didYouMean(key, FIELDS.keys())}`);
    if (typeof value !== "string") throw refuse(`"${key}" must be a single value`);
    return [field, value === "" || value === "null" ? undefined : value] as const;
  });
  return Object.fromEntries(fields);
}

function readAccount(entry: Data, defaultBalance: bigint): PrefundedAccount {
  const fields = fieldsOf(entry);
  const balance = fields.balance === undefined ? defaultBalance : parseAmount(fields.balance);
  const stated = fields.address === undefined ? undefined : parseAddress(fields.address);
  const seed = fields.seed?.replace(/^0x/i, "").toUpperCase();
  if (seed === undefined) {
    if (stated === undefined) throw refuse("It needs a seed or an address");
    return { address: stated, balance };
  }
  if (seed === "" || !isHex(seed)) throw refuse("Its seed must be an even number of hexadecimal digits");
  const address = deriveAddress(fromHex(seed), 0);
  if (stated && stated !== address) throw refuse(`Its address is not that of its seed, which is ${address}`);
  return { address, seed, balance };
}

/** A list of accounts or of seeds, alone or under `accounts`; or addresses with their balances. Balances are UCO. */
export function readAccountsFile(file: string, defaultBalance: bigint): PrefundedAccount[] {
  const data = readDataFile(file);
  const listed = isRecord(data) && Object.keys(data).length === 1 ? (data.accounts ?? data) : data;
  if (typeof listed === "string")
    throw refuse(`${file} must hold a list of accounts, as [{"seed": "…", "balance": 100}]`);
  const entries = isRecord(listed)
    ? Object.entries(listed).map(([address, balance]) => ({ address, balance }))
    : listed;
  if (entries.length === 0) throw refuse(`${file} holds no account`);
  const seen = new Set<string>();
  return entries.map((entry, index) => {
    try {
      const account = readAccount(entry, defaultBalance);
      if (seen.has(account.address)) throw refuse(`${account.address} is listed twice`);
      seen.add(account.address);
      return account;
    } catch (error) {
      throw error instanceof DevnodeError ? refuse(`${file}, entry ${index + 1}: ${error.message}`) : error;
    }
  });
}

/** Writes the file with the seeds, and beside it the -PUB file without them. Both can be read back. */
export function writeAccountsFiles(file: string, accounts: readonly PrefundedAccount[]): void {
  const full = accounts.map(({ address, seed, balance }) => ({ address, seed, balance: formatAmount(balance) }));
  const published = Object.fromEntries(full.map(({ address, balance }) => [address, balance]));
  try {
    writeFileSync(file, `${JSON.stringify(full, null, 2)}\n`, { mode: 0o600 });
    writeFileSync(publicFileOf(file), `${JSON.stringify(published, null, 2)}\n`);
  } catch (error) {
    throw explainStorageError(error, file);
  }
}
