import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Fact, factsPath, lineOf, type Plan } from "../engine/contracts/mutation/plan.js";
import { stopwatch } from "../engine/workspace/clock.js";
import { DevnodeError } from "../support/errors.js";
import { after } from "../support/timers.js";
import type { Mutant, MutatedFile } from "./mutants.js";
import type { TestRun, Tests } from "./test-command.js";

export interface TrialOptions {
  readonly tests: Tests;
  /** The same tests by a shorter way, which is taken if they pass by it. */
  readonly shortcut?: Tests;
  readonly workers: number;
  /** Milliseconds, for one mutant's tests. */
  readonly timeLimit?: number;
  readonly signal: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
  readonly onWarning?: (message: string) => void;
}

interface Run extends TestRun {
  readonly milliseconds: number;
  readonly isLate: boolean;
  readonly says: (fact: Fact, mutant: Mutant) => boolean;
}

/** What the runs without a change showed. */
interface Survey {
  readonly runs: readonly Run[];
  readonly tests: Tests;
  readonly workers: number;
  /** Whether the tests pass while their runs are compared. */
  readonly compares: boolean;
}

/** Each takes a compilation to compare, and those that act alike are mostly on one line. */
const MOST_NEIGHBOURS = 8;
const MAX_OUTPUT_SHOWN = 20_000;
const havePassed = (runs: readonly Run[]) => runs.every(({ passed }) => passed);
const timeLimitAfter = (runs: readonly Run[]) => 10_000 + 3 * Math.max(...runs.map((run) => run.milliseconds));

class Trials {
  private plans = 0;

  constructor(
    private readonly files: readonly MutatedFile[],
    private readonly options: TrialOptions,
    private readonly folder: string,
  ) {}

  async all(): Promise<MutatedFile[]> {
    const { onWarning } = this.options;
    const mutants = this.files.flatMap((file) => file.mutants);
    const survey = await this.survey(mutants);
    const says = (fact: Fact, mutant: Mutant) => survey.runs.some((run) => run.says(fact, mutant));
    const isDeployed = (file: MutatedFile) => file.mutants.some((mutant) => says("deployed", mutant));
    const contracts = this.files.filter((file) => file.standsAlone || isDeployed(file));
    for (const { file } of this.files.filter((each) => !contracts.includes(each)))
      onWarning?.(`Skipped ${file}: it is no valid contract by itself, and has nothing to change in one that ran`);
    if (!this.files.some(isDeployed)) onWarning?.("The tests ran none of these contracts on a node that they started");

    const isPending = ({ status }: Mutant) => status === "Pending";
    for (const mutant of mutants.filter(isPending)) {
      if (says("invalid", mutant)) mutant.status = "CompileError";
      else if (!says("reached", mutant)) mutant.status = "NoCoverage";
      else if (!says("alters", mutant))
        Object.assign(mutant, { status: "Survived", reason: "It alters no run that the tests make" });
    }

    await this.test(mutants.filter(isPending), survey);
    return contracts.map((file) => ({
      ...file,
      mutants: file.mutants.filter(({ status }) => status !== "CompileError"),
    }));
  }

  /** A neighbour that would have done just the same in every run as the mutant under test shares its status. */
  private async test(queue: Mutant[], { runs, tests, workers, compares }: Survey): Promise<void> {
    const { signal, onProgress, timeLimit = timeLimitAfter(runs) } = this.options;
    const total = queue.length;
    let done = 0;
    const work = async (_: unknown, worker: number) => {
      while (queue.length > 0 && !signal.aborted) {
        // Each worker has its own stretch of the code, so that two seldom test neighbours.
        const position = Math.floor((queue.length * worker) / workers);
        const [mutant] = queue.splice(position, 1) as [Mutant];
        const { mutants } = this.files.find((file) => file.mutants.includes(mutant)) as MutatedFile;
        const neighbours = queue.slice(position, position + MOST_NEIGHBOURS).filter((each) => mutants.includes(each));
        const plan = { applied: mutant.id, compares };
        const { passed, isLate, says } = await this.run(tests, plan, [mutant, ...neighbours], timeLimit);
        if (signal.aborted) return;
        const status = says("invalid", mutant) ? "CompileError" : passed ? "Survived" : isLate ? "Timeout" : "Killed";
        const isAlike = (each: Mutant) => says("reached", each) && !says("alters", each) && !says("invalid", each);
        const alike = status === "CompileError" || isLate ? [] : queue.filter(isAlike);
        for (const each of alike) queue.splice(queue.indexOf(each), 1);
        for (const each of [mutant, ...alike]) each.status = status;
        done += 1 + alike.length;
        onProgress?.(done, total);
      }
    };
    onProgress?.(0, total);
    await Promise.all(Array.from({ length: workers }, work));
  }

  /**
   * The workers share out the mutants to look at. That also shows that the tests pass beside copies of themselves: if
   * they did not, every mutant would seem to be noticed.
   */
  private async survey(mutants: readonly Mutant[]): Promise<Survey> {
    const { tests, shortcut = tests, workers, signal, onWarning } = this.options;
    const together = (command: Tests, compares: boolean, all: readonly Mutant[]) => {
      const shares = Array.from({ length: workers }, (_, own) => all.filter(({ id }) => id % workers === own));
      return Promise.all(shares.map((share) => this.run(command, { compares }, share)));
    };
    const runs = await together(shortcut, true, mutants);
    if (havePassed(runs)) return { runs, tests: shortcut, workers, compares: true };

    const alone = await this.run(tests, { compares: false }, mutants);
    if (signal.aborted) throw new DevnodeError("interrupted", "Stopped before the tests had passed");
    if (!alone.passed) {
      const output = alone.output().slice(-MAX_OUTPUT_SHOWN).trim();
      throw new DevnodeError("tests_failed", `The tests fail with no change made. Mend them first.\n\n${output}`);
    }
    const canShare = workers === 1 || havePassed(await together(tests, false, []));
    if (!canShare)
      onWarning?.(
        "The tests fail beside a copy of themselves, so they run one at a time. Do they share a port or file?",
      );
    return { runs: [alone], tests, workers: canShare ? workers : 1, compares: false };
  }

  private async run(
    tests: Tests,
    plan: Omit<Plan, "files">,
    mutants: readonly Mutant[],
    timeLimit?: number,
  ): Promise<Run> {
    const path = join(this.folder, `${++this.plans}.json`);
    const chosen = new Set(mutants);
    const files = this.files
      .map(({ source, mutants }) => ({ text: source, edits: mutants.filter((mutant) => chosen.has(mutant)) }))
      .filter(({ edits }) => edits.length > 0);
    writeFileSync(path, JSON.stringify({ ...plan, files } satisfies Plan));
    writeFileSync(factsPath(path), "");

    const late = new AbortController();
    const timer = after(timeLimit ?? Number.POSITIVE_INFINITY, () => late.abort());
    const signal = AbortSignal.any([late.signal, this.options.signal]);
    const start = stopwatch();
    const run = signal.aborted ? { passed: false, output: () => "" } : await tests(path, signal);
    timer.cancel();
    const facts = new Set(readFileSync(factsPath(path), "utf8").split(/^/m));
    const says = (fact: Fact, mutant: Mutant) => facts.has(lineOf(fact, mutant));
    return { ...run, milliseconds: stopwatch() - start, isLate: late.signal.aborted, says };
  }
}

/** Gives the files that are contracts, with the status of each mutant. Those that the signal cuts off stay pending. */
export async function tryMutants(files: readonly MutatedFile[], options: TrialOptions): Promise<MutatedFile[]> {
  const folder = mkdtempSync(join(tmpdir(), "devnode-mutate-"));
  try {
    return await new Trials(files, options, folder).all();
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
