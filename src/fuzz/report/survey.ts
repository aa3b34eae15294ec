import { summarize } from "../../control/views/coverage-report.js";
import { labelOf } from "../../engine/trace/entry.js";
import { explain } from "../../engine/trace/explain.js";
import { noObservations } from "../../engine/trace/trace-builder.js";
import { ContractFailure } from "../../protocol/contract/failure.js";
import { DevnodeError } from "../../support/errors.js";
import type { FuzzCoverage } from "../api.js";
import { Past } from "../draw/past.js";
import { ValueSource } from "../draw/value-source.js";
import { lineOf } from "../play/failures.js";
import type { Player } from "../play/player.js";
import { type Sequence, stepsOf } from "../play/sequence.js";
import { Random } from "../random.js";
import { callsOf, type Step } from "../steps/step.js";
import { type Contracts, isMeant } from "../world/contracts.js";
import { isInvariant } from "../world/invariants.js";
import type { Target } from "../world/targets.js";

/** What one public function may take in all, in the steps of scripts, of which each read counts as some more. */
const STEPS_PER_FUNCTION = 300_000;
const STEPS_PER_READ = 500;
const WAITS = [60, 86_400, 7 * 86_400, 400 * 86_400] as const;
const MOST_TICKS = 3;

/**
 * Plays again the few sequences that reach all that a search reached, since counting lines would slow every step of it.
 * After each, and again after a wait, it reads the scripts' public functions, which no step calls.
 */
export class Survey {
  /** Each set of contracts that there was. */
  readonly seen: Set<Contracts>;
  private readonly spent = new Map<string, number>();
  private readonly random = new Random(0);

  constructor(private readonly player: Player) {
    this.seen = new Set([player.start.contracts]);
  }

  async coverageOf(sequences: readonly (readonly Step[])[]): Promise<FuzzCoverage[]> {
    const { player } = this;
    const { coverage } = player.world.engine;
    coverage.enabled = true;
    player.forget();
    await this.readFunctions([]);
    for (const steps of sequences) {
      const sequence = await player.play(steps);
      for (const { after } of sequence) this.seen.add(after.contracts);
      await this.readFunctions(sequence);
      const { clues, ticksPerSecond } = sequence.at(-1)?.after.contracts ?? player.start.contracts;
      const seconds = Math.ceil(Math.min(this.random.pick(WAITS), MOST_TICKS / ticksPerSecond));
      if (clues.usesTime) await this.readFunctions(await player.play([...steps, { kind: "jump", seconds }]));
    }
    const targets = [...this.seen].flatMap((contracts) => contracts.targets).filter(({ source }) => source !== "");
    const firsts = targets.filter(({ name }, at) => targets.findIndex((other) => other.name === name) === at);
    return firsts.flatMap(({ name, source, address }) => {
      // Code that never ran has no counts yet.
      coverage.contractFor({ code: source, contract: null }, address);
      return coverage.report(source, { genesis: address }).map(({ counts, file }, _, rows) => {
        const { lines, branches } = summarize(counts);
        const linesNotRun = counts.lines.filter(({ hits }) => hits === 0).map(({ line }) => line);
        return { contract: name, ...(rows.length > 1 && { file }), lines, branches, linesNotRun };
      });
    });
  }

  /** One that raises is warned of only if it has no arguments, since those that are drawn may make no sense. */
  private async readFunctions(sequence: Sequence): Promise<void> {
    const { player, spent } = this;
    await player.standAfter(sequence);
    const past = new Past(player.world, player.start, sequence);
    const last = stepsOf(sequence).flatMap(callsOf).at(-1);
    const hasChanged = (target: Target) => !last || isMeant(target, last) || target.interface.actions.length === 0;
    for (const target of past.contracts.targets.filter((each) => each.source !== "" && hasChanged(each))) {
      const values = new ValueSource(past, this.random, target.clues);
      const { functions } = target.interface;
      const drawn = functions.filter((each) => each.arguments.length > 0);
      for (const each of [...functions, ...drawn, ...drawn]) {
        const title = `${labelOf(each.name, each.arguments.length)} of ${target.name}`;
        if ((spent.get(title) ?? 0) > STEPS_PER_FUNCTION) continue;
        const args = each.arguments.map(({ type, name }) => values.value(type, name));
        const seen = noObservations();
        await player.world.engine.read(target.address, each.name, args, { seen }).catch((error: unknown) => {
          if (!(error instanceof DevnodeError)) throw error;
          if (
            error instanceof ContractFailure &&
            error.kind === "execution_raise" &&
            args.length === 0 &&
            !isInvariant(each)
          )
            player.warn(title, () => `The function ${title} raises${lineOf(explain(error))}: ${error.message}`);
        });
        spent.set(title, (spent.get(title) ?? 0) + seen.steps + STEPS_PER_READ);
      }
    }
  }
}
