import { DevnodeError } from "../../support/errors.js";
import { toReceipt } from "../../testing/outputs/outcomes.js";
import { readArguments, readSender, type SenderOptions } from "../client/parameters.js";
import { asJson, failIfAny, formatDiagnostics, print, remark } from "../client/printing.js";
import { type ClientOptions, RunningNode } from "../client/running-node.js";

interface Options extends ClientOptions {
  readonly args?: string;
}

export async function call(
  name: string,
  action: string | undefined,
  words: string[],
  options: Options & SenderOptions,
) {
  const args = readArguments(words, options.args);
  const { sender, amount, tokens } = readSender(options);
  const node = await RunningNode.at(options.url);
  const contract = node.contractNamed(name);
  const transfers = [...(amount > 0n ? [{ amount }] : []), ...tokens].map((each) => ({ ...each, to: contract }));
  const reply = await node.invoke("send", { ...sender, transfers, calls: [{ contract, action, args }] });
  const receipt = toReceipt(node, reply, {});
  if (options.json) print(asJson(receipt));
  else if (receipt.status === "pending") print(`${receipt.address} waits in the pool for \`devnode emit\``);
  else print(String(receipt.trace));
  failIfAny(receipt.failures);
}

export async function read(name: string, callee: string | undefined, words: string[], options: Options) {
  const args = readArguments(words, options.args);
  if (callee === undefined && options.args !== undefined)
    throw new DevnodeError("invalid_parameter", "--args needs a function's name");
  const node = await RunningNode.at(options.url);
  const contract = node.contractNamed(name);
  if (callee === undefined) return print(asJson((await node.invoke("state", { contract })).state));
  const { value, logs, warnings } = await node.invoke("read", { contract, function: callee, args });
  for (const { message } of logs) remark(`log: ${message}`);
  if (warnings.length > 0) remark(formatDiagnostics(warnings, undefined));
  print(typeof value.value === "string" && !options.json ? value.value : asJson(value));
}
