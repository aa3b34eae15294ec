import { labelOf } from "../../engine/trace/entry.js";
import { printJson } from "../../protocol/value/print-json.js";
import { readsFundsFeature } from "../guidance/listener.js";
import type { Call, Calls } from "../steps/step.js";
import { actionFor, type Contracts } from "../world/contracts.js";
import type { World } from "../world/world.js";
import { send } from "./perform.js";

/**
 * Nobody sees what a module reads. So each of a race's calls to one is sent alone, with its funds and without them: if
 * the answers differ, the module read them. Gives the features that say so. `goBack` undoes a call.
 */
export async function fundsReadByModules(
  world: World,
  contracts: Contracts,
  { calls }: Calls,
  goBack: () => Promise<void>,
) {
  async function answerTo(call: Call): Promise<string> {
    const { trace = [], refusal } = await send(world, contracts, [call]);
    await goBack();
    const generated = trace.flatMap((entry) => (entry.kind === "transaction" && entry.parent !== null ? [entry] : []));
    return printJson([refusal?.code, generated.map(({ transfers, changes }) => [transfers, changes])]);
  }
  const features: number[] = [];
  for (const call of calls) {
    const target = actionFor(contracts, call)?.target;
    if (target?.interface.kind !== "wasm" || (call.uco === 0 && call.tokens.length === 0)) continue;
    const answer = await answerTo(call);
    const feature = (asset: "uco" | "tokens") =>
      readsFundsFeature(target.address, labelOf(call.action, call.args.length), asset);
    if (call.uco > 0 && (await answerTo({ ...call, uco: 0 })) !== answer) features.push(feature("uco"));
    if (call.tokens.length > 0 && (await answerTo({ ...call, tokens: [] })) !== answer)
      features.push(feature("tokens"));
  }
  return features;
}
