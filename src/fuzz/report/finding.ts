import { formatExplanation, formatTrace, printable } from "../../engine/trace/format-trace.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";
import type { Finding } from "../api.js";
import { type Failure, lineOf, titleOf } from "../play/failures.js";
import type { Played } from "../play/player.js";
import type { Target } from "../world/targets.js";
import type { World } from "../world/world.js";
import { storyOf } from "./story.js";
import { type Opening, testSource } from "./test-source.js";

const MOST_TRACES = 3;
const MOST_FIELDS = 20;

/** What is wrong, in a few words. */
function headline(failure: Failure): string {
  const { kind, explanation } = failure;
  const subject = titleOf(failure);
  return {
    invariant: `${subject} ${explanation.code === "false" ? "is false" : "fails"}`,
    transition: `${subject} ${explanation.code === "changed" ? "does not hold" : "fails"}`,
    crash: `${subject} raises${lineOf(explanation)}, after its condition passed`,
    trigger_failed: `${subject} fails`,
    generated_refused: `The transaction that ${subject} generates is refused`,
    funds_stranded: `${subject} loses a race, and its caller's funds`,
    real_timeout: `${subject} is too slow for the real node`,
  }[kind];
}

/** A broken invariant is in no trace, so this shows what it saw. The chain must stand where it broke. */
function holdings({ engine }: World, targets: readonly Target[], { contract }: Failure): string[] {
  return targets
    .filter(({ address }) => contract === undefined || address === contract.address)
    .flatMap(({ name, address }) => {
      const fields = engine.chains.state(address).entries().slice(0, MOST_FIELDS);
      const balance = Number(engine.chains.balance(address).uco) / 1e8;
      const lines = fields.map(
        ([key, value]) => `  ${typeof key === "string" ? key : inspectValue(key)} = ${inspectValue(value)}`,
      );
      return [
        `${name} then holds ${balance} UCO${lines.length > 0 ? ", and its state is" : " and no state"}`,
        ...lines,
      ];
    });
}

function traceOf(world: World, last: Played | undefined, failure: Failure): string {
  const isRace = last?.step.kind === "race";
  const traces = failure.trace && !isRace ? [failure.trace] : (last?.traces ?? []).slice(isRace ? 0 : -MOST_TRACES);
  const told = traces.map((trace) => formatTrace(trace, world.nameOf));
  if (failure.trace) return told.join("\n");
  const { explanation } = failure;
  const cause = explanation.location ? [formatExplanation(explanation, world.nameOf)] : [];
  return [
    ...told,
    ...holdings(world, last?.after.contracts.targets ?? world.targets, failure).map(printable),
    ...cause,
  ].join("\n");
}

/** `sequence` must be the last that was played. */
export function findingOf(world: World, sequence: readonly Played[], failure: Failure, opening?: Opening): Finding {
  const { kind, name, contract, explanation } = failure;
  const title = headline(failure);
  return {
    kind,
    name,
    contract: contract?.name,
    message: explanation.code === "false" ? title : `${title}: ${explanation.message}`,
    steps: storyOf(world, sequence),
    trace: traceOf(world, sequence.at(-1), failure),
    test: testSource(world, sequence, failure, `never again: ${title}`, opening),
  };
}
