import { plain } from "../../testing/outputs/outputs.js";
import { asJson, print } from "../client/printing.js";
import { type ClientOptions, RunningNode } from "../client/running-node.js";

export async function costs(name: string | undefined, options: ClientOptions & { readonly clear?: boolean }) {
  const node = await RunningNode.at(options.url);
  const contract = name === undefined ? undefined : node.contractNamed(name);
  const { costs, table } = await node.invoke("costs", { contract, clear: options.clear });
  print(options.json ? asJson(plain(costs)) : table);
}
