import { setTimeout as sleep } from "node:timers/promises";
import type { ParametersOf } from "../../control/types.js";
import { printJson } from "../../protocol/value/print-json.js";
import { messageOf } from "../../support/errors.js";
import { ChainError } from "../../testing/chain-error.js";
import { codeParameters, readCodeFile } from "../../testing/inputs/read-code.js";
import { toReceipt } from "../../testing/outputs/outcomes.js";
import { invalidCode } from "../client/contract-file.js";
import { readDefine } from "../client/define.js";
import { readSender, type SenderOptions } from "../client/parameters.js";
import { asJson, failIfAny, formatDiagnostics, print, remark } from "../client/printing.js";
import { type ClientOptions, RunningNode } from "../client/running-node.js";
import { printError } from "../output.js";

interface DeployOptions extends ClientOptions, SenderOptions {
  readonly manifest?: string;
  readonly define?: string[];
  readonly type?: string;
  readonly calls?: string;
  readonly watch?: boolean;
}

const POLL_MS = 150;

/**
 * Yields now, and then whenever `read` gives something new twice in a row, so that half a save is passed over.
 * Reading, unlike a file watcher, survives saves by renaming, build folders that are made anew, and shared drives.
 */
async function* saves(read: () => unknown): AsyncGenerator<void> {
  const look = () => {
    try {
      return printJson(read());
    } catch (error) {
      return messageOf(error);
    }
  };
  let handled = look();
  yield;
  for (let previous = handled; ; ) {
    await sleep(POLL_MS);
    const present = look();
    if (present === previous && present !== handled) {
      handled = present;
      yield;
    }
    previous = present;
  }
}

export async function deploy(file: string, options: DeployOptions): Promise<void> {
  const { sender, amount, tokens } = readSender(options);
  const define = readDefine(options.define);
  // The node reads both, as it does from a form.
  const first = { type: options.type, calls: options.calls } as Pick<ParametersOf<"deploy">, "type" | "calls">;
  const read = () => codeParameters(readCodeFile(file, options.manifest), define);
  // A mistyped name ends even a watch.
  read();
  const node = await RunningNode.at(options.url);

  async function deployOnce(): Promise<void> {
    const reply = await node
      .invoke("deploy", { ...sender, ...read(), ...first, amount, tokens })
      .catch((error: unknown) => {
        const diagnostics = error instanceof ChainError ? error.explanation.diagnostics : undefined;
        throw diagnostics ? invalidCode(file, diagnostics) : error;
      });
    const { contract: address, seed, warnings } = reply;
    const receipt = toReceipt(node, reply, {});
    if (warnings.length > 0) remark(formatDiagnostics(warnings, file));
    const waits = receipt.status === "pending" ? ", and waits in the pool for `devnode emit`" : "";
    const result = { address, seed, receipt };
    // A watch prints one JSON document a line.
    if (options.json) print(options.watch ? printJson(result) : asJson(result));
    else print(`Deployed ${file} at ${address}${waits}`);
    failIfAny(receipt.failures);
  }

  if (!options.watch) return deployOnce();
  remark(`Watching ${file}. Press Ctrl-C to stop.`);
  for await (const _save of saves(read)) await deployOnce().catch(printError);
}
