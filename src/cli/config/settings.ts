import { MAX_ACCOUNTS } from "../../engine/keys/accounts.js";
import { parseAddress } from "../../protocol/address.js";
import { parseAmount } from "../../protocol/amount.js";
import { DevnodeError } from "../../support/errors.js";
import { parseDuration, parseStartTime } from "../../support/time.js";

const expected = (what: string, text: string) => new DevnodeError("invalid_setting", `Expected ${what}, not "${text}"`);

function wholeNumber(max: number) {
  return (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
    throw expected(`a whole number from 0 to ${max}`, text);
  };
}

function oneOf<const Choice extends string>(...choices: Choice[]) {
  return (text: string): Choice => {
    const choice = choices.find((each) => each === text.toLowerCase());
    if (choice) return choice;
    throw expected(choices.join(" or "), text);
  };
}

function boolean(text: string): boolean {
  if (/^(true|on|yes|1)$/i.test(text)) return true;
  if (/^(false|off|no|0)$/i.test(text)) return false;
  throw expected("true or false", text);
}

function word(text: string): string {
  if (text !== "") return text;
  throw expected("a value", text);
}

function workspaceName(text: string): string {
  if (/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_. -]{0,99}$/u.test(text)) return text.normalize("NFC");
  throw expected("a name of letters, digits, dots and dashes (the folder is --data-dir)", text);
}

const port = wholeNumber(65_535);
const optionalPort = (text: string): number | "off" => (/^(off|false)$/i.test(text) ? "off" : port(text));
const list = (text: string): string[] => text.split(/[\s,]+/).filter(Boolean);

/** One on each line. A mistyped one may be all secret, so it is not quoted. */
function parseHeaders(text: string): Record<string, string> {
  const headers = text.split("\n").map((line) => /^([^:]+):(.*)$/.exec(line.trim())?.slice(1));
  if (headers.includes(undefined)) throw new DevnodeError("invalid_setting", "Write a header as 'NAME: VALUE'");
  return Object.fromEntries(headers as [string, string][]);
}

/** From a flag that may repeat. */
export const headersOf = (given: readonly string[] | undefined) => given && parseHeaders(given.join("\n"));

interface Setting<T> {
  /** As commander reads it. Commander names the option as this table does. */
  readonly flag: string;
  readonly help: string;
  /** In a file, and in upper case after DEVMODE__. The first is the documented one. */
  readonly keys: readonly string[];
  readonly parse: (text: string) => T;
  /** In a file, it is relative to that file. */
  readonly isPath?: boolean;
  readonly repeats?: boolean;
}

/** Every setting of `devnode start`, with all the ways to give it. */
export const SETTINGS = {
  prefunded: {
    flag: "--prefunded <n>",
    help: "number of funded accounts, the same on every machine (default: 10)",
    keys: ["prefunded.gen.quantity", "prefunded"],
    parse: wholeNumber(MAX_ACCOUNTS),
  },
  balance: {
    flag: "--balance <uco>",
    help: "UCO for each account (default: 1000000)",
    keys: ["prefunded.gen.balance", "balance"],
    parse: parseAmount,
  },
  mnemonic: {
    flag: "--mnemonic <words>",
    help: "derive the accounts from a BIP-39 phrase",
    keys: ["prefunded.gen.mnemonic", "mnemonic"],
    parse: word,
  },
  prefundedFile: {
    flag: "--prefunded-file <file>",
    help: "read the accounts from a JSON or YAML file",
    keys: ["prefunded.file", "prefunded_file"],
    parse: word,
    isPath: true,
  },
  port: {
    flag: "--port <n>",
    help: "serves everything; 0 picks a free port (default: 3313)",
    keys: ["port"],
    parse: port,
  },
  host: { flag: "--host <host>", help: "address to listen on (default: 127.0.0.1)", keys: ["host"], parse: word },
  nodePort: {
    flag: "--node-port <n|off>",
    help: "the same server where dApps expect a local node (default: 4000)",
    keys: ["node_port"],
    parse: optionalPort,
  },
  walletPort: {
    flag: "--wallet-port <n|off>",
    help: "where the SDK looks for a wallet (default: 12345)",
    keys: ["wallet_port"],
    parse: optionalPort,
  },
  workspace: {
    flag: "--workspace <name>",
    help: "the chain to open or create (default: default)",
    keys: ["workspace_name", "workspace"],
    parse: workspaceName,
  },
  dataDir: {
    flag: "--data-dir <dir>",
    help: "the folder of the workspaces (default: data/devnode)",
    keys: ["workspace_path", "data_dir"],
    parse: word,
    isPath: true,
  },
  memory: { flag: "--memory", help: "keep no chain on disk", keys: ["memory"], parse: boolean },
  reset: { flag: "--reset", help: "start the workspace anew", keys: ["reset"], parse: boolean },
  time: {
    flag: "--time <time>",
    help: "when a new chain starts, as Unix seconds or ISO 8601 (default: now)",
    keys: ["time"],
    parse: parseStartTime,
  },
  fork: {
    flag: "--fork <url>",
    help: "start from the live network of this node, which is only read",
    keys: ["fork", "fork_url"],
    parse: word,
  },
  forkTime: {
    flag: "--fork-time <time>",
    help: "the instant of that network to start from (default: now)",
    keys: ["fork_time"],
    parse: parseStartTime,
  },
  forkBefore: {
    flag: "--fork-before <address>",
    help: "start just before this transaction of that network, in place of a time",
    keys: ["fork_before"],
    parse: (text: string) => parseAddress(text),
  },
  forkHeader: {
    flag: "--fork-header <header>",
    help: "'NAME: VALUE' to send to that node; may repeat",
    keys: ["fork_header", "fork_headers"],
    parse: parseHeaders,
    repeats: true,
  },
  forkCache: {
    flag: "--fork-cache <dir>",
    help: "keeps the network's answers (default, with a fixed instant: .fork-cache in --data-dir)",
    keys: ["fork_cache"],
    parse: word,
    isPath: true,
  },
  clock: {
    flag: "--clock <running|manual>",
    help: "whether time passes by itself (default: running)",
    keys: ["clock"],
    parse: oneOf("running", "manual"),
  },
  strict: { flag: "--strict", help: "refuse every form that the real node refuses", keys: ["strict"], parse: boolean },
  autoEmit: {
    flag: "--no-auto-emit",
    help: "keep transactions in the pool until /emit",
    keys: ["auto_emit_microblocks", "auto_emit"],
    parse: boolean,
  },
  mbInterval: {
    flag: "--mb-interval <seconds>",
    help: "emit a microblock this often (default: 0, off)",
    keys: ["microblock_interval", "mb_interval"],
    parse: parseDuration,
  },
  kbInterval: {
    flag: "--kb-interval <seconds>",
    help: "emit a key block this often (default: 0, off)",
    keys: ["keyblock_interval", "kb_interval"],
    parse: parseDuration,
  },
  fee: {
    flag: "--fee <flat|none>",
    help: "1 UCO a transaction, or nothing (default: flat)",
    keys: ["fee"],
    parse: oneOf("flat", "none"),
  },
  maxSteps: {
    flag: "--max-steps <n>",
    help: "steps that one run of a script may take (default: 120000000)",
    keys: ["max_steps"],
    parse: wholeNumber(Number.MAX_SAFE_INTEGER),
  },
  httpNetwork: {
    flag: "--no-http-network",
    help: "forbid contracts' HTTP requests that no mock answers",
    keys: ["http_network"],
    parse: boolean,
  },
  coverage: {
    flag: "--coverage",
    help: "count the lines and branches that contracts run",
    keys: ["coverage"],
    parse: boolean,
  },
  apply: {
    flag: "--apply <file>",
    help: "run this set-up module at the start",
    keys: ["apply"],
    parse: word,
    isPath: true,
  },
  watch: {
    flag: "--watch",
    help: "with --apply: put each saved contract in place, with its address and state",
    keys: ["watch"],
    parse: boolean,
  },
  allowOrigin: {
    flag: "--allow-origin <origin>",
    help: "let a web page from elsewhere in; may be repeated",
    keys: ["allow_origin"],
    parse: list,
    repeats: true,
  },
  allowHost: {
    flag: "--allow-host <name>",
    help: "answer to another host name; may be repeated",
    keys: ["allow_host"],
    parse: list,
    repeats: true,
  },
  maxSockets: {
    flag: "--max-sockets <n>",
    help: "connections that /websocket serves at once",
    keys: ["max_sockets"],
    parse: wholeNumber(100_000),
  },
  config: { flag: "--config <file>", help: "read settings from a YAML or JSON file", keys: ["config"], parse: word },
  quiet: { flag: "--quiet", help: "print only the URLs, warnings and errors", keys: ["quiet"], parse: boolean },
} as const satisfies Record<string, Setting<unknown>>;

export type SettingName = keyof typeof SETTINGS;

/** Only what the user gave: defaults are applied where a setting is used. */
export type Config = { -readonly [Name in SettingName]?: ReturnType<(typeof SETTINGS)[Name]["parse"]> };

export function settingNamed(name: SettingName): Setting<unknown> {
  return SETTINGS[name];
}
