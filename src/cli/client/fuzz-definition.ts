import type { Command } from "commander";

// Names, flags and help only: every start of the node pays for this file.
import { example, more } from "./definitions.js";

export function addFuzzCommand(program: Command): void {
  program
    .command("fuzz")
    .description("search for calls, jumps, prices and races that break a contract or a project; needs no node")
    .argument("<file>", "a script, a .wasm file, or a set-up module such as deploy.mjs")
    .option("--uco <amount>", "UCO to deploy it with (default: 0)")
    .option("--content <text>", "the content to deploy it with")
    .option("--seed <n>", "with --runs, repeats a search exactly (default: a new one)")
    .option("--runs <n>", "make this many runs, of about a hundred steps each")
    .option("--time-limit <duration>", "how long to search (default: 30s, or no limit with --runs)")
    .option("--keep-going", "use all of the time, instead of stopping soon after a finding")
    .option("--define <name=value>", "fill in a template's @NAME; may be repeated", more)
    .option("--manifest <file>", "a WebAssembly module's manifest (default: manifest.json beside it or one folder up)")
    .option("--sender <address>", "also call as this address, such as an owner's; may be repeated", more)
    .option("--exclude <action>", "never call this action; may be repeated", more)
    .option("--fail-on <kind>", "make a finding of a warning: crash or untested; may be repeated", more)
    .option("--ignore <name>", "go past the finding of this invariant, action or trigger; may be repeated", more)
    .option("--time <time>", "when the chain starts (default: 2025-01-01)")
    .option("--fork <url>", "start from the live network of this node, which is only read; needs --fork-time")
    .option("--fork-time <time>", "the instant of that network to start from")
    .option("--fork-header <header>", "'NAME: VALUE' to send to that node; may be repeated", more)
    .option("--strict", "refuse every form that the real node refuses")
    .option("--http-network", "let the contract's HTTP requests leave this machine")
    .option("--threads <n>", "how many to search with (default: one for each core)")
    .option("--save-in <folder>", "where failures are kept, to be tried first (default: data/devnode/fuzz)")
    .option("--no-save", "neither try nor keep saved failures")
    .option("--json", "print the report as JSON")
    .addHelpText(
      "after",
      "\nExits with 1 if it finds anything, and with 2 if it cannot search. Ctrl-C prints the report so far.",
    )
    .addHelpText("after", example("devnode fuzz vault.exs --uco 100 --time-limit 2m"))
    .action(async (file, options) => (await import("../commands/fuzz.js")).fuzz(file, options));
}
