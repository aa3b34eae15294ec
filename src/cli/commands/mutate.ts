import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { DEFAULT_DATA_DIR } from "../../chain/store/database-file.js";
import { formatReport, formatScore, scoreOf } from "../../mutate/format-report.js";
import { findMutants, type MutatedFile } from "../../mutate/mutants.js";
import { reportHtml, reportJson } from "../../mutate/standard-report.js";
import { testScript, testsOf } from "../../mutate/test-command.js";
import { tryMutants } from "../../mutate/trials.js";
import { counted } from "../../support/count.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { parseDuration } from "../../support/time.js";
import { readScripts } from "../../testing/inputs/find-contracts.js";
import { INTERRUPTED, interruption, progressPrinter, wholeNumber } from "../client/long-work.js";
import { print, remark } from "../client/printing.js";
import { printError, printWarning } from "../output.js";

interface Flags {
  readonly minScore?: string;
  readonly json?: boolean;
  readonly html?: string | true;
  readonly workers?: string;
  readonly timeLimit?: string;
}

const UNDER_SCORE = 1;
const NOT_FINISHED = 2;
const MOST_WORKERS = 256;

const invalid = (message: string) => new DevnodeError("invalid_parameter", message);

function readFlags({ minScore = "0", html, workers, timeLimit }: Flags) {
  const least = Number(/^\d+(\.\d+)?(?=%?$)/.exec(minScore)?.[0]);
  if (!(least <= 100)) throw invalid(`--min-score takes a percentage from 0 to 100, not "${minScore}"`);
  const page = html === true ? `${DEFAULT_DATA_DIR}/mutation.html` : html;
  // Or `--html vault.exs` would write over a contract.
  if (page !== undefined && !/\.html?$/i.test(page))
    throw invalid(`--html takes a file that ends in .html, not "${page}". Name the contracts before it.`);
  const seconds = timeLimit === undefined ? undefined : parseDuration(timeLimit);
  if (seconds === 0) throw invalid("--time-limit must be a second or more");
  return {
    least,
    page,
    workers: wholeNumber("--workers", workers, 1, MOST_WORKERS) ?? availableParallelism(),
    timeLimit: seconds && 1000 * seconds,
  };
}

function writePage(page: string, files: readonly MutatedFile[]): void {
  try {
    mkdirSync(dirname(page), { recursive: true });
    writeFileSync(page, reportHtml(files));
  } catch (error) {
    throw new DevnodeError("storage_failure", `Cannot write ${page}: ${messageOf(error)}`);
  }
  remark(`Wrote ${page}`);
}

async function run(paths: readonly string[], command: readonly string[], flags: Flags): Promise<number> {
  const { least, page, workers, timeLimit } = readFlags(flags);
  const scripts = new Map(readScripts(paths.length > 0 ? paths : ["."]).map((script) => [script.file, script]));
  if (scripts.size === 0) throw invalid("There is no script to change. WebAssembly modules are not mutated.");
  const found = findMutants([...scripts.values()]);
  const isOwn = command.length > 0;
  const [tests, shortcut] = isOwn ? [testsOf(command)] : [testsOf(["npm", "test"]), testScript()];

  const changes = counted(found.flatMap(({ mutants }) => mutants).length, "change");
  remark(`${changes} in ${counted(found.length, "file")}. Checking that the tests pass without any.`);
  const signal = interruption();
  const progress = progressPrinter();
  const onProgress = (done: number, total: number) => progress.show(`Tested ${done} of the ${total} that need a run`);
  const options = { tests, shortcut, workers, timeLimit, signal, onProgress, onWarning: printWarning };
  const files = await tryMutants(found, options).finally(progress.clear);

  print(flags.json ? reportJson(files) : formatReport(files));
  if (page) writePage(page, files);
  const mutants = files.flatMap((file) => file.mutants);
  if (signal.aborted) {
    remark(`Stopped with ${counted(mutants.filter(({ status }) => status === "Pending").length, "change")} untested`);
    return INTERRUPTED;
  }
  if (files.length === 0) throw invalid("None of the files is a valid contract. `devnode check` says why.");
  const score = scoreOf(mutants) ?? 100;
  if (score >= least) return 0;
  remark(`error: The score of ${formatScore(score)} is under the ${least}% that --min-score asks for`);
  return UNDER_SCORE;
}

export async function mutate(paths: readonly string[], command: readonly string[], flags: Flags): Promise<void> {
  try {
    process.exitCode = await run(paths, command, flags);
  } catch (error) {
    printError(error);
    process.exitCode = NOT_FINISHED;
  }
}
