import type { Command } from "commander";
import type { Flags } from "./load-config.js";
import { SETTINGS, type SettingName, settingNamed } from "./settings.js";

/** Gives a command the flags of these settings, or of all. */
export function addSettings(command: Command, names = Object.keys(SETTINGS) as SettingName[]): Command {
  for (const { flag, help, repeats } of names.map(settingNamed)) {
    if (repeats) command.option(flag, help, (value, earlier: string[] = []) => [...earlier, value]);
    else command.option(flag, help);
    if (flag.startsWith("--no-"))
      command.option(flag.replace("--no-", "--"), `undo ${flag} for a workspace that has it`);
  }
  return command;
}

export function givenFlags(command: Command): Flags {
  return Object.fromEntries(
    Object.entries(command.opts()).filter(([name]) => command.getOptionValueSource(name) === "cli"),
  );
}
