import { isDeepStrictEqual } from "node:util";
import { compileContract } from "../../../language/compile-contract.js";
import type { Point } from "../../../language/watch/point.js";
import type { Contract } from "../../../protocol/contract/contract.js";
import { ContractFailure } from "../../../protocol/contract/failure.js";
import type { Execution } from "../../../protocol/contract/host.js";
import type { Site } from "../../../protocol/contract/watcher.js";
import { lazy } from "../../../support/lazy.js";
import { stopwatch } from "../../workspace/clock.js";
import { Facts, type Plan, planPath, readPlan } from "./plan.js";
import { Recording, type Work } from "./recording.js";
import { type Deployed, type Variant, variantsOf } from "./variants.js";

/** Tests have time limits, so comparing may take only this long, and then as long as the tests themselves have. */
const FREE_MILLISECONDS = 1000;
/** A longer run is not compared. */
const MAX_STEPS = 1_000_000;

/** The same contract to look at, whose runs all go through `perform`. */
function runningThrough(contract: Contract, perform: <T>(work: Work<T>, execution: Execution) => T): Contract {
  const runs: Partial<Contract> = {
    checkCondition: (cause, given) => perform((code, execution) => code.checkCondition(cause, execution), given),
    runAction: (cause, given) => perform((code, execution) => code.runAction(cause, execution), given),
    checkInherit: (next, given) => perform((code, execution) => code.checkInherit(next, execution), given),
    callFunction: (name, args, given) => perform((code, execution) => code.callFunction(name, args, execution), given),
  };
  return Object.assign(Object.create(contract), runs);
}

/** Those whose statement the run comes to. */
function reachedAmong(variants: readonly Variant[], original: Contract, work: Work, recording: Recording): Variant[] {
  const started = new Set<number>();
  const note = (site: Site) => started.add((site as Point).span.start);
  // A file inside another may be a part of a statement.
  recording.outcomeOf(original, work, { entered: note, statement: note, evaluated: note });
  const offsets = [...started];
  return variants.filter(({ reach }) => reach.some(({ start, end }) => offsets.some((at) => at >= start && at < end)));
}

/** The part of `devnode mutate` that is inside a test's process. It changes what runs, and never the code on a chain. */
export class Mutation {
  private static last: Mutation | undefined;
  private readonly plan: Plan;
  private readonly facts: Facts;
  private readonly standIns = new WeakMap<Contract, Contract>();
  private readonly start = stopwatch();
  private spent = 0;

  private constructor(private readonly path: string) {
    this.plan = readPlan(path);
    this.facts = new Facts(path);
  }

  /** Undefined unless `devnode mutate` started this process. */
  static current(): Mutation | undefined {
    const path = planPath();
    if (path !== Mutation.last?.path) Mutation.last = path === undefined ? undefined : new Mutation(path);
    return Mutation.last;
  }

  /** What to run in the place of a compiled script. */
  standIn(contract: Contract, deployed: Deployed): Contract {
    const standIn = this.standIns.get(contract) ?? this.make(contract, deployed);
    this.standIns.set(contract, standIn);
    return standIn;
  }

  private make(original: Contract, deployed: Deployed): Contract {
    const variants = variantsOf(deployed, this.plan.files);
    if (variants.length === 0) return original;
    for (const { edit } of variants) this.facts.add("deployed", edit);
    const applied = variants.find(({ edit }) => edit.id === this.plan.applied);
    // A run that is made again must not count in the tests' own coverage.
    if (!applied) {
      const uncounted = original.coverage ? compileContract(deployed.code, { origin: deployed.origin }) : original;
      return this.comparing(original, uncounted, variants);
    }
    const changed = applied.compiled();
    if (!changed) {
      this.facts.add("invalid", applied.edit);
      return original;
    }
    const others = variants.filter((variant) => variant !== applied);
    const standIn = this.comparing((original.coverage && applied.counting()) || changed, changed, others);
    // The warnings of a deployment are about its text, and say nothing of what a test checks.
    return Object.assign(standIn, { warnings: original.warnings });
  }

  private comparing(contract: Contract, uncounted: Contract, variants: readonly Variant[]): Contract {
    return runningThrough(contract, (work, execution) => {
      const open = variants.filter(({ edit }) => !this.facts.has("alters", edit) && !this.facts.has("invalid", edit));
      if (open.length === 0) return work(contract, execution);
      const recording = new Recording(execution);
      try {
        const result = work(contract, recording.execution);
        this.compare(uncounted, open, work, recording);
        return result;
      } catch (error) {
        if (error instanceof ContractFailure) this.compare(uncounted, open, work, recording);
        throw error;
      }
    });
  }

  private compare(contract: Contract, variants: readonly Variant[], work: Work, recording: Recording): void {
    const { applied, compares } = this.plan;
    const reached = applied === undefined ? reachedAmong(variants, contract, work, recording) : variants;
    const outcome = lazy(() => recording.outcomeOf(contract, work));
    for (const { edit, compiled } of reached) {
      this.facts.add("reached", edit);
      const before = stopwatch();
      const hasTime = recording.steps <= MAX_STEPS && 2 * this.spent < before - this.start + FREE_MILLISECONDS;
      const variant = compares && hasTime ? compiled() : null;
      if (variant === undefined) this.facts.add("invalid", edit);
      else if (!variant || !isDeepStrictEqual(recording.outcomeOf(variant, work), outcome()))
        this.facts.add("alters", edit);
      this.spent += stopwatch() - before;
    }
  }
}
