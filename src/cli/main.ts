#!/usr/bin/env node
import { Command, Option } from "commander";
import { packageVersion } from "../support/package-root.js";
import { addApplyCommand } from "./client/apply-definition.js";
import { addDebugCommands } from "./client/debug-definitions.js";
import { addClientCommands, DEFAULT_URL, example } from "./client/definitions.js";
import { addFuzzCommand } from "./client/fuzz-definition.js";
import { addMutateCommand } from "./client/mutate-definition.js";
import { addSettings, givenFlags } from "./config/add-settings.js";
import { printError } from "./output.js";

// Each command's code is imported when it runs, so that starting pays for nothing else.

const program = new Command("devnode")
  .description("A local development node for the Archethic blockchain")
  .version(packageVersion())
  .showHelpAfterError("(add --help for usage)");

addSettings(program.command("start"))
  .description("start the node, its dashboard and its wallet")
  .addHelpText("after", example("devnode start --prefunded 10"))
  .action(async (_options, command: Command) => (await import("./commands/start.js")).start(givenFlags(command)));

addClientCommands(program);
addApplyCommand(program);
addDebugCommands(program);
addFuzzCommand(program);
addMutateCommand(program);

addSettings(program.command("dump"), ["workspace", "dataDir", "config"])
  .description("write a workspace, with its history and time, as one portable file")
  .argument("<file>", "the file to write")
  .addOption(new Option("--url <url>", "dump the node that runs there").conflicts(["workspace", "dataDir", "config"]))
  .addHelpText(
    "after",
    example("devnode dump before-upgrade.devnode --workspace demo", `devnode dump now.devnode --url ${DEFAULT_URL}`),
  )
  .action(async (file: string, { url }: { url?: string }, command: Command) => {
    const { dump, dumpRunning } = await import("./commands/dump.js");
    return url === undefined ? dump(file, givenFlags(command)) : dumpRunning(file, url);
  });

addSettings(program.command("load"), ["workspace", "dataDir", "reset", "config"])
  .description("make a workspace from a dump")
  .argument("<file>", "a file that `devnode dump` wrote")
  .addHelpText("after", example("devnode load before-upgrade.devnode --workspace copy"))
  .action(async (file: string, _options, command: Command) =>
    (await import("./commands/dump.js")).load(file, givenFlags(command)),
  );

program
  .command("lsp")
  .description("serve editors with errors, completion and hover for contracts; needs no node")
  .option("--stdio", "talk over standard input and output, as it always does")
  .option("--strict", "refuse every form that the real node refuses")
  .addOption(new Option("--clientProcessId <pid>").hideHelp())
  .addHelpText("after", example("devnode lsp --stdio"))
  .action(async (options) => (await import("./commands/lsp.js")).lsp(options));

// A reader that goes away, as `| head` does, is no reason to stop a node.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

// Without `argv`, commander takes `node -e`, which editors start a program with, to mean that no script is named.
program.parseAsync(process.argv).catch((error: unknown) => {
  printError(error);
  process.exitCode = 1;
});
