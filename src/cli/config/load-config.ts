import { dirname, resolve } from "node:path";
import { DevnodeError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { type Data, isRecord, parseData, readDataFile } from "./read-data-file.js";
import { type Config, SETTINGS, type SettingName, settingNamed } from "./settings.js";

const PREFIX = "DEVMODE__";
const NAMES = Object.keys(SETTINGS) as SettingName[];
const NAME_BY_KEY = new Map(NAMES.flatMap((name) => settingNamed(name).keys.map((key) => [key, name] as const)));

/** Commander's options: text, a boolean for a switch, a list for a flag that repeats. */
export type Flags = Partial<Record<SettingName, string | boolean | string[]>>;

function set(config: Config, name: SettingName, text: string, source: string): void {
  try {
    Object.assign(config, { [name]: settingNamed(name).parse(text.trim()) });
  } catch (error) {
    throw error instanceof DevnodeError ? new DevnodeError("invalid_setting", `${source}: ${error.message}`) : error;
  }
}

interface Source {
  /** How a message names a key. */
  name(key: string): string;
  spell(key: string): string;
  readonly folder?: string;
}

/** With `takesPairs`, what YAML has read as a key and its value is a line too. */
function linesOf(data: Data, takesPairs: boolean): string | undefined {
  if (typeof data === "string") return data;
  if (isRecord(data) && !takesPairs) return undefined;
  const items = isRecord(data)
    ? Object.entries(data).map(([key, each]) => typeof each === "string" && `${key}: ${each}`)
    : data.map((each) => !Array.isArray(each) && linesOf(each, takesPairs));
  return items.every((each) => typeof each === "string") ? items.join("\n") : undefined;
}

function setKey(config: Config, key: string, data: Data, source: Source): void {
  const isGroup = [...NAME_BY_KEY.keys()].some((each) => each.startsWith(`${key}.`));
  if (isRecord(data) && (isGroup || key === "")) {
    for (const [part, value] of Object.entries(data)) {
      const spelled = part
        .trim()
        .replace(/(?<=[a-z])(?=[A-Z])|-/g, "_")
        .toLowerCase();
      setKey(config, key === "" ? spelled : `${key}.${spelled}`, value, source);
    }
    return;
  }
  const name = NAME_BY_KEY.get(key);
  const refuse = (reason: string) => new DevnodeError("invalid_setting", `${source.name(key)} ${reason}`);
  if (!name && isGroup) throw refuse("must hold keys and values.");
  if (!name)
    throw refuse(`is not a known setting.${didYouMean(source.spell(key), [...NAME_BY_KEY.keys()].map(source.spell))}`);
  if (data === "" || data === "null" || data === "~") return;
  const { repeats, isPath } = settingNamed(name);
  const text = repeats ? linesOf(data, name === "forkHeader") : data;
  if (typeof text !== "string") throw refuse(`must be ${repeats ? "a list of names" : "a single value"}.`);
  set(config, name, isPath && source.folder ? resolve(source.folder, text) : text, source.name(key));
}

/** An æternity node's file keeps these settings under `dev_mode` and in the plugin's `config`. */
function sectionsOf({ dev_mode = {}, system, chain, ...rest }: Record<string, Data>): Data[] {
  const plugins = isRecord(system) && Array.isArray(system.plugins) ? (system.plugins as Data[]) : [];
  const plugin = plugins.filter(isRecord).find(({ name }) => name === "aeplugin_dev_mode");
  const unknown = plugin ? {} : { ...(system && { system }), ...(chain && { chain }) };
  return [rest, unknown, isRecord(dev_mode) ? dev_mode : { dev_mode }, isRecord(plugin?.config) ? plugin.config : {}];
}

function fromFile(file: string): Config {
  const data = readDataFile(file);
  if (!isRecord(data)) throw new DevnodeError("invalid_setting", `${file} must hold keys and values, as "port: 3313"`);
  const config: Config = {};
  const source = { name: (key: string) => `"${key}" in ${file}`, spell: (key: string) => key, folder: dirname(file) };
  for (const section of sectionsOf(data)) setKey(config, "", section, source);
  if (config.config) throw new DevnodeError("invalid_setting", `"config" in ${file} cannot name another file.`);
  return config;
}

function fromEnvironment(environment: NodeJS.ProcessEnv): Config {
  const config: Config = {};
  if (environment.AE_DEVMODE_PORT) set(config, "port", environment.AE_DEVMODE_PORT, "AE_DEVMODE_PORT");
  const spell = (key: string) => key.replaceAll(".", "__").toUpperCase();
  const source = { name: (key: string) => PREFIX + spell(key), spell };
  // In order, so that DEVMODE__PREFUNDED__GEN__BALANCE wins over DEVMODE__PREFUNDED__GEN.
  for (const variable of Object.keys(environment)
    .filter((name) => name.startsWith(PREFIX))
    .sort()) {
    const text = environment[variable]?.trim() ?? "";
    const data = /^[[{"]/.test(text) ? parseData(text, variable) : text;
    if (text !== "") setKey(config, variable.slice(PREFIX.length).replaceAll("__", ".").toLowerCase(), data, source);
  }
  return config;
}

function fromFlags(flags: Flags): Config {
  const config: Config = {};
  for (const name of NAMES) {
    if (flags[name] !== undefined)
      set(config, name, [flags[name]].flat().join("\n"), settingNamed(name).flag.replace(/ .*/, ""));
  }
  return config;
}

function layOver(lower: Config, upper: Config): Config {
  const merged = { ...lower, ...upper };
  const generates = upper.prefunded !== undefined || upper.mnemonic !== undefined;
  // As in aeplugin_dev_mode, a file that is named beside the settings for generating wins over them.
  if (upper.prefundedFile !== undefined) return { ...merged, prefunded: undefined, mnemonic: undefined };
  return generates ? { ...merged, prefundedFile: undefined } : merged;
}

/** Flags win over DEVMODE__ variables, which win over the file. */
export function loadConfig(flags: Flags, environment: NodeJS.ProcessEnv = process.env): Config {
  const [given, variables] = [fromFlags(flags), fromEnvironment(environment)];
  if (given.prefundedFile !== undefined && (given.prefunded !== undefined || given.mnemonic !== undefined)) {
    throw new DevnodeError(
      "invalid_setting",
      "--prefunded-file names the accounts, so it cannot go with --prefunded or --mnemonic",
    );
  }
  const file = given.config ?? variables.config;
  return [file === undefined ? {} : fromFile(file), variables, given].reduce(layOver, {});
}
