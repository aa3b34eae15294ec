import type { ParametersOf } from "../../control/types.js";
import { printJson } from "../../protocol/value/print-json.js";
import { ChainError } from "../../testing/chain-error.js";
import { codeParameters, readCodeFile } from "../../testing/inputs/read-code.js";
import { toReceipt } from "../../testing/outputs/outcomes.js";
import { invalidCode } from "../client/contract-file.js";
import { readDefine } from "../client/define.js";
import { readSender, type SenderOptions } from "../client/parameters.js";
import { asJson, failIfAny, formatDiagnostics, print, remark } from "../client/printing.js";
import { type ClientOptions, RunningNode } from "../client/running-node.js";
import { lookAt, nextSave } from "../client/saves.js";
import { printError } from "../output.js";

interface DeployOptions extends ClientOptions, SenderOptions {
  readonly manifest?: string;
  readonly define?: string[];
  readonly type?: string;
  readonly calls?: string;
  readonly watch?: boolean;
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
  for (;;) {
    const handled = lookAt(read);
    await deployOnce().catch(printError);
    await nextSave(() => lookAt(read), handled);
  }
}
