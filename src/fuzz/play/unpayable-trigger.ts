import type { RunEntry, Trace } from "../../engine/trace/entry.js";
import { UNIT } from "../../protocol/amount.js";
import type { Step } from "../steps/step.js";
import type { Contracts } from "../world/contracts.js";
import type { World } from "../world/world.js";
import { contractAt, excuseOf, type Failure, failureOf, generatedBy } from "./failures.js";

const PLENTY = 10_000_000n * UNIT;

const runsLackingFee = (traces: readonly Trace[]) =>
  traces.flatMap((trace) =>
    trace.flatMap((run) => (run.kind === "run" && excuseOf(run, trace) === "fee" ? [{ run, trace }] : [])),
  );

/** The first trigger that lacked only its fee, and may have worked out from its balance what it sent. */
export function suspectIn(traces: readonly Trace[], { targets }: Contracts): RunEntry | undefined {
  return runsLackingFee(traces).find(
    ({ run, trace }) =>
      generatedBy(run, trace)?.transfers.some(({ token }) => !token) &&
      targets.find(({ address }) => address === run.chain)?.clues.usesBalance !== false,
  )?.run;
}

/**
 * Plays a step up to that trigger with a far richer contract. If it again lacks only its fee, no balance can pay that.
 * The chain must stand before the step.
 */
export async function unpayableTrigger(
  world: World,
  contracts: Contracts,
  [step, { chain, label, time }]: [Step, RunEntry],
  tracesOf: (step: Step) => Promise<readonly Trace[]>,
): Promise<Failure | undefined> {
  const { engine } = world;
  await engine.setBalance(chain, engine.chains.balance(chain).uco + PLENTY);
  const traces = await tracesOf(step.kind === "jump" ? { kind: "jump", seconds: time - engine.now() } : step);
  const again = runsLackingFee(traces).find(
    ({ run }) => run.chain === chain && run.label === label && run.time === time,
  );
  const explanation = {
    code: "insufficient_funds",
    message: "No balance can pay its fee, since the more UCO it holds, the more it sends",
  };
  const subject = { kind: "generated_refused", name: label, contract: contractAt(world, contracts, chain) } as const;
  return again && failureOf(subject, explanation, "fee");
}
