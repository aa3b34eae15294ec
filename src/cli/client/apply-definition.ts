import { type Command, Option } from "commander";

// Names, flags and help only: every start of the node pays for this file.
import { example, more, withUrl } from "./definitions.js";

export function addApplyCommand(program: Command): void {
  withUrl(program.command("apply"))
    .description("run a set-up module on a running devnode, or rehearse it on a network and send it")
    .argument("[file]", "the module", "deploy.mjs")
    .option("--network <url>", "rehearse on a fork of this node's network, with DEVNODE_SEED or DEVNODE_KEYCHAIN_SEED")
    .option("--send", "if the rehearsal passes, send its transactions to the network")
    .option("--deployer <service>", "the keychain's service that pays (default: Master)")
    .option("--header <header>", "'NAME: VALUE' for each request to the network; may be repeated", more)
    .option("--time-limit <duration>", "how long to wait for each confirmation and each answer (default: 1m)")
    .option("--json", "print the result as JSON")
    // Commander would repeat an unknown flag with its value.
    .addOption(new Option("--seed <seed>").hideHelp())
    .addOption(new Option("--keychain-seed <seed>").hideHelp())
    .addHelpText(
      "after",
      example("devnode apply", "devnode apply deploy.mjs --network https://testnet.archethic.net --send"),
    )
    .action(async (file, options, command: Command) =>
      (await import("../commands/apply.js")).apply(file, options, command.getOptionValueSource("url") === "cli"),
    );
}
