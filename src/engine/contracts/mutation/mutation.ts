import { isDeepStrictEqual } from "node:util";
import type { Point } from "../../../language/watch/point.js";
import type { Contract } from "../../../protocol/contract/contract.js";
import { ContractFailure } from "../../../protocol/contract/failure.js";
import type { Execution } from "../../../protocol/contract/host.js";
import type { Site } from "../../../protocol/contract/watcher.js";
import { stopwatch } from "../../workspace/clock.js";
import { Facts, type Plan, planPath, readPlan } from "./plan.js";
import { Recording, type Work } from "./recording.js";
import { type Deployed, type Variant, variantsOf } from "./variants.js";

/** Tests have time limits, so comparing may take only this long, and then as long as the tests themselves have. */
const FREE_MILLISECONDS = 1000;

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
  standIn(contract: Contract, deployed: Omit<Deployed, "countsCoverage">): Contract {
    const known = this.standIns.get(contract);
    if (known) return known;
    const variants = variantsOf({ ...deployed, countsCoverage: contract.coverage !== undefined }, this.plan.files);
    const standIn = this.plan.mode === "apply" ? this.changed(contract, variants) : this.surveyed(contract, variants);
    this.standIns.set(contract, standIn);
    return standIn;
  }

  private changed(contract: Contract, [variant]: readonly Variant[]): Contract {
    if (!variant) return contract;
    const changed = variant.compiled();
    if (!changed) this.facts.add("invalid", variant.edit);
    // The warnings of a deployment are about its text, and say nothing of what a test checks.
    return changed ? Object.assign(changed, { warnings: contract.warnings }) : contract;
  }

  private surveyed(contract: Contract, variants: readonly Variant[]): Contract {
    if (variants.length === 0) return contract;
    for (const { edit } of variants) this.facts.add("deployed", edit);
    return runningThrough(contract, (work, execution) => {
      const open = variants.filter(({ edit }) => !this.facts.has("alters", edit) && !this.facts.has("invalid", edit));
      if (open.length === 0) return work(contract, execution);
      const recording = new Recording(execution);
      try {
        const result = work(contract, recording.execution);
        this.survey(contract, open, work, recording);
        return result;
      } catch (error) {
        if (error instanceof ContractFailure) this.survey(contract, open, work, recording);
        throw error;
      }
    });
  }

  private survey(contract: Contract, variants: readonly Variant[], work: Work, recording: Recording): void {
    const started = new Set<number>();
    const note = (site: Site) => started.add((site as Point).span.start);
    // A file inside another may be a part of a statement.
    const outcome = recording.outcomeOf(contract, work, { entered: note, statement: note, evaluated: note });
    const offsets = [...started];
    for (const { edit, reach, compiled } of variants) {
      if (!reach.some(({ start, end }) => offsets.some((offset) => offset >= start && offset < end))) continue;
      this.facts.add("reached", edit);
      const before = stopwatch();
      const hasTime = 2 * this.spent < before - this.start + FREE_MILLISECONDS;
      const variant = this.plan.mode === "compare" && hasTime ? compiled() : null;
      if (variant === undefined) this.facts.add("invalid", edit);
      else if (!variant || !isDeepStrictEqual(recording.outcomeOf(variant, work), outcome))
        this.facts.add("alters", edit);
      this.spent += stopwatch() - before;
    }
  }
}
