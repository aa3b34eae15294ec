import { counted } from "../../support/count.js";
import { toEmission } from "../../testing/outputs/outcomes.js";
import { asJson, failIfAny, print } from "../client/printing.js";
import { type ClientOptions, RunningNode } from "../client/running-node.js";

export async function emit({ url, json, race }: ClientOptions & { readonly race?: boolean }): Promise<void> {
  const node = await RunningNode.at(url);
  const reply = await node.invoke("emit", { race, traces: true });
  const emission = toEmission(node, reply, {});
  const { height } = reply.chain;
  const summary = `Emitted ${counted(emission.transactions.length, "transaction")}. The height is ${height}.`;
  print(json ? asJson({ height, ...emission }) : [...emission.traces, summary].join("\n"));
  failIfAny(emission.failures);
}
