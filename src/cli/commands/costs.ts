import { counted } from "../../support/count.js";
import { plain } from "../../testing/outputs/outputs.js";
import { openForDebugging } from "../../testing/transport/open-for-debugging.js";
import { asJson, print, remark } from "../client/printing.js";
import { type ClientOptions, RunningNode } from "../client/running-node.js";

interface Options extends ClientOptions {
  readonly file?: string;
  readonly clear?: boolean;
}

export async function costs(name: string | undefined, options: Options) {
  const node = await RunningNode.over(await openForDebugging(options));
  try {
    const contract = name === undefined ? undefined : node.contractNamed(name);
    const replay = node.open.engine && true;
    const { costs, table, skipped } = await node.invoke("costs", { contract, clear: options.clear, replay });
    if (skipped) remark(`Left out ${counted(skipped, "run")} that cannot be repeated exactly.`);
    print(options.json ? asJson(plain(costs)) : table);
  } finally {
    await node.close();
  }
}
