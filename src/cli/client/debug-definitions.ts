import type { Command } from "commander";
import { DEFAULT_URL, example, more, withUrl } from "./definitions.js";

// Names, flags and help only: every start of the node pays for this file.

export function addDebugCommands(program: Command): void {
  withUrl(program.command("debug"))
    .description("print a past run line by line, with the values that changed")
    .argument(
      "[address]",
      "a transaction, a run's number, or a contract for its latest run (default: a failing test's own, or the latest of all)",
    )
    .option("--file <file>", "read a dump, or the run that a failing test saved, in place of a node")
    .option(
      "--fork <url>",
      "run the call at this address on that node's network again; exits with 1 if the result is not the network's",
    )
    .option("--fork-header <header>", "'NAME: VALUE' to send to that node; may be repeated", more)
    .option("--from <step>", "the first step to print, from 0 (default: the start and the end of a long run)")
    .option("--limit <steps>", "how many steps to print, or all (default: 200)")
    .option("--dashboard", "give the address of the dashboard's debugger instead; with --file, serve it until Ctrl-C")
    .option("--json", "print the result as JSON")
    .addHelpText("after", example("devnode debug poll.exs", "devnode debug 12 --file before.devnode --dashboard"))
    .action(async (address, options) => (await import("../commands/debug.js")).debug(address, options));

  program
    .command("dap")
    .description("serve past runs to an editor's debugger, over standard input and output")
    .option("--stdio", "talk over standard input and output, as it always does")
    .addHelpText("after", example("devnode dap"))
    .action(async () =>
      (await import("../../editor/dap/session.js")).serveDebugger(process.env.DEVNODE_URL ?? DEFAULT_URL),
    );
}
