import type { Command } from "commander";

// Names, flags and help only: every start of the node pays for this file.
import { example, withUrl } from "./definitions.js";

export function addApplyCommand(program: Command): void {
  withUrl(program.command("apply"))
    .description("run a set-up module on a running devnode")
    .argument("[file]", "the module", "deploy.mjs")
    .option("--json", "print the result as JSON")
    .addHelpText("after", example("devnode apply"))
    .action(async (file, options) => (await import("../commands/apply.js")).apply(file, options));
}
