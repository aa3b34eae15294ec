import type { Command } from "commander";

// Names, flags and help only: every start of the node pays for this file.
import { example } from "./definitions.js";

export function addMutateCommand(program: Command): void {
  program
    .command("mutate")
    .description("list the small changes to contracts that the tests do not notice; needs no node")
    .usage("[options] [files...] [-- command]")
    .argument("[files...]", "scripts, templates or folders (default: all here); after --, the command for npm test")
    .option("--min-score <percent>", "fail if the tests notice less than this share of the changes")
    .option("--json", "print the report as JSON, in mutation-testing-report-schema")
    .option("--html [file]", "also write the report as a page (default: data/devnode/mutation.html)")
    .option("--workers <n>", "how many runs of the tests at a time (default: one for each core)")
    .option("--time-limit <duration>", "for one run of the tests (default: 10s, and three times the first run)")
    .addHelpText("after", "\nExits with 1 under --min-score, and with 2 if it cannot finish.")
    .addHelpText("after", example("devnode mutate", "devnode mutate contracts/vault.exs -- npx vitest run vault"))
    .action(async (operands: string[], options) => {
      // Commander does not say which of the operands came after `--`.
      const dashes = process.argv.indexOf("--");
      const command = dashes < 0 ? [] : process.argv.slice(dashes + 1);
      const { mutate } = await import("../commands/mutate.js");
      await mutate(operands.slice(0, operands.length - command.length), command, options);
    });
}
