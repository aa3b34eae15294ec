import { type Command, Option } from "commander";

// Names, flags and help only: every start of the node pays for this file.

export const DEFAULT_URL = "http://127.0.0.1:3313";

const CONTRACT = "its address, or the file that it was last deployed from";
const ARGUMENTS = "each is JSON, or else text";
const MANIFEST = "a WebAssembly module's manifest (default: manifest.json beside it or one folder up)";

export const example = (...lines: string[]) => `\nExample:\n${lines.map((line) => `  ${line}`).join("\n")}`;

const format = (...choices: [string, ...string[]]) =>
  new Option("--format <format>", "what to print").choices(choices).default(choices[0]);

export const more = (value: string, earlier: string[] = []) => [...earlier, value];

const withDefine = (command: Command) =>
  command.option("--define <name=value>", "fill in a template's @NAME; may be repeated", more);

const withJson = (command: Command) => command.option("--json", "print the result as JSON");

export const withUrl = (command: Command) =>
  command.addOption(new Option("--url <url>", "the node").default(DEFAULT_URL).env("DEVNODE_URL"));

const withArguments = (command: Command) =>
  command.argument("[args...]", ARGUMENTS).option("--args <json>", "all the arguments, as a list or an object by name");

function withSender(command: Command): Command {
  return command
    .option("--from <account>", "a prefunded account's index or address (default: 0)")
    .addOption(new Option("--seed <seed>", "send from this seed's chain").conflicts(["from", "impersonate"]))
    .option("--impersonate", "send as the address in --from, without its seed")
    .option("--uco <amount>", "UCO to give the contract")
    .option("--token <address:amount[:id]>", "tokens to give it; may be repeated", more)
    .option("--content <text>", "the transaction's content");
}

function addFileCommands(program: Command): void {
  program
    .command("init")
    .description("write a contract, its set-up and a passing test; overwrites nothing")
    .argument("[folder]", "where to write them", ".")
    .addHelpText("after", example("devnode init my-dapp && cd my-dapp && npm test"))
    .action(async (folder) => (await import("../commands/init.js")).init(folder));

  withDefine(withJson(program.command("check")))
    .description("report the errors and warnings of contracts; needs no node")
    .argument("[paths...]", "files, folders to search for .exs, .aesc and .wasm files, or a set-up module", ["."])
    .option("--strict", "refuse every form that the real node refuses")
    .option("--max-warnings <n>", "fail if there are more warnings than this")
    .option("--manifest <file>", MANIFEST)
    .addHelpText("after", "\nExits with 1 if a contract fails, and with 2 if one cannot be read or none is found.")
    .addHelpText("after", example("devnode check contracts --strict --max-warnings 0"))
    .action(async (paths, options) => (await import("../commands/check.js")).check(paths, options));

  withDefine(withUrl(program.command("aci")))
    .description("print a contract's interface; a file needs no node")
    .argument("<contract>", `a file, or a deployed contract: ${CONTRACT}`)
    .addOption(format("text", "json", "typescript"))
    .option("--name <name>", "what to call it (default: after its file)")
    .option("--manifest <file>", MANIFEST)
    .addHelpText("after", example("devnode aci poll.exs --format typescript > poll.ts"))
    .action(async (contract, options) => (await import("../commands/aci.js")).aci(contract, options));
}

function addContractCommands(client: (name: string) => Command): void {
  withDefine(withSender(client("deploy")))
    .description("deploy a script or a WebAssembly module on a fresh chain")
    .argument("<file>", "a script, or a .wasm file")
    .option("--manifest <file>", MANIFEST)
    .option("--type <type>", "the transaction's type: token mints what --content defines (default: contract)")
    .option("--calls <json>", 'calls that the deployment makes, as [{"contract": …, "action": …, "args": […]}]')
    .option("--watch", "deploy again whenever the file is saved")
    .addHelpText("after", example("devnode deploy poll.exs --uco 100 --watch"))
    .action(async (file, options) => (await import("../commands/deploy.js")).deploy(file, options));

  const call = client("call")
    .description("call a contract's action, and print all that it set off")
    .argument("<contract>", CONTRACT)
    .argument("[action]", "leave it out for the action that has no name");
  withSender(withArguments(call))
    .addHelpText("after", example("devnode call poll.exs vote yes --from 1 --uco 2"))
    .action(async (contract, action, args, options) =>
      (await import("../commands/call.js")).call(contract, action, args, options),
    );

  const read = client("read")
    .description("run a contract's public function, or print its state")
    .argument("<contract>", CONTRACT)
    .argument("[function]", "leave it out for the state");
  withArguments(read)
    .addHelpText("after", example("devnode read poll.exs tally"))
    .action(async (contract, name, args, options) =>
      (await import("../commands/call.js")).read(contract, name, args, options),
    );
}

function addChainCommands(client: (name: string) => Command): void {
  client("accounts")
    .description("list the prefunded accounts, with their seeds and what they hold")
    .addHelpText("after", example("devnode accounts --json"))
    .action(async (options) => (await import("../commands/inspect.js")).accounts(options));

  client("emit")
    .description("emit the transactions that wait in the pool, and a key block")
    .option("--race", "validate all of them before any contract answers, as when calls are sent at once")
    .addHelpText("after", example("devnode emit --race"))
    .action(async (options) => (await import("../commands/emit.js")).emit(options));

  client("advance")
    .description("move the clock forward, firing each trigger at its own instant; Ctrl-C stops it")
    .argument("[duration...]", "as 90s, 1h30m or 2 weeks")
    .option("--to <time>", "where to, as Unix seconds or ISO 8601")
    .option("--skip-ticks", "pass over the ticks of interval triggers")
    .addHelpText("after", example("devnode advance 30d", "devnode advance --to 2031-01-01 --skip-ticks"))
    .action(async (duration, options) => (await import("../commands/advance.js")).advance(duration, options));

  client("trace")
    .description("show why a transaction, accepted or refused, did what it did")
    .argument("[address]", "a transaction, or a contract or account for its latest (default: the latest of all)")
    .addHelpText("after", example("devnode trace poll.exs"))
    .action(async (address, options) => (await import("../commands/inspect.js")).trace(address, options));
}

export function addClientCommands(program: Command): void {
  const client = (name: string) => withJson(withUrl(program.command(name)));
  addFileCommands(program);
  addContractCommands(client);
  addChainCommands(client);
  client("costs")
    .description("show how near each action, condition and function comes to the real node's time limit")
    .argument("[contract]", `only this one: ${CONTRACT}`)
    .option("--clear", "forget the figures after reporting them")
    .addOption(new Option("--file <file>", "report the runs in a dump or a failing test's file").conflicts("clear"))
    .addHelpText("after", example("devnode costs poll.exs"))
    .action(async (contract, options) => (await import("../commands/costs.js")).costs(contract, options));
  withUrl(program.command("coverage"))
    .description("report the lines and branches of contracts that have run")
    .argument("[contract]", `only this one: ${CONTRACT}`)
    .addOption(format("table", "lcov", "json"))
    .option(
      "--sources <path>",
      "a script, a template or a folder of them, to name the rows after; may be repeated",
      more,
    )
    .option("--include <path>", "as --sources, and those that nothing ran count as not covered", more)
    .option("--output <file>", "write the report to this file")
    .option("--clear", "forget the counts after reporting them")
    .addOption(new Option("--on", "start counting, instead of reporting").conflicts(["off", "output", "include"]))
    .addOption(new Option("--off", "stop counting, instead of reporting").conflicts(["output", "include"]))
    .addHelpText("after", example("devnode coverage --format lcov --output contracts.lcov"))
    .action(async (contract, options) => (await import("../commands/coverage.js")).coverage(contract, options));
}
