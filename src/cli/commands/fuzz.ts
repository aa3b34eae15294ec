import { availableParallelism } from "node:os";
import type { FuzzProgress, FuzzReport } from "../../fuzz/api.js";
import { runCampaign } from "../../fuzz/campaign.js";
import { type FileJob, fileSetUp } from "../../fuzz/file-set-up.js";
import { startThreads } from "../../fuzz/threads.js";
import { parseAddress } from "../../protocol/address.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { counted } from "../../support/count.js";
import { DevnodeError } from "../../support/errors.js";
import { ChainError } from "../../testing/chain-error.js";
import { invalidCode } from "../client/contract-file.js";
import { readDefine } from "../client/define.js";
import { asJson, print } from "../client/printing.js";
import { printError } from "../output.js";

interface Flags {
  readonly uco?: string;
  readonly seed?: string;
  readonly runs?: string;
  readonly timeLimit?: string;
  readonly keepGoing?: boolean;
  readonly define?: readonly string[];
  readonly manifest?: string;
  readonly sender?: readonly string[];
  readonly exclude?: readonly string[];
  readonly time?: string;
  readonly fork?: string;
  readonly forkTime?: string;
  readonly strict?: boolean;
  readonly httpNetwork?: boolean;
  readonly threads?: string;
  readonly saveIn?: string;
  readonly save: boolean;
  readonly json?: boolean;
}

const FOUND = 1;
const NOT_SEARCHED = 2;
const INTERRUPTED = 130;
const MOST_THREADS = 256;

function wholeNumber(flag: string, given: string | undefined, least = 0, most = Number.MAX_SAFE_INTEGER) {
  if (given === undefined || (/^\d+$/.test(given) && Number(given) >= least && Number(given) <= most))
    return given ? Number(given) : undefined;
  throw new DevnodeError(
    "invalid_parameter",
    `${flag} takes a whole number${least ? ` from ${least} to ${most}` : ""}, not "${given}"`,
  );
}

function forkOf({ fork: url, forkTime: time }: Flags) {
  if (url === undefined && time === undefined) return undefined;
  if (url !== undefined && time !== undefined) return { url, time };
  throw new DevnodeError(
    "invalid_parameter",
    "--fork and --fork-time go together, so that every thread sees one chain",
  );
}

/** One line that is rewritten on a terminal, and a line every few seconds elsewhere. */
function progressPrinter() {
  const { stderr } = process;
  const erase = stderr.isTTY ? "\r\u001b[K" : "";
  let due = 0;
  return {
    show({ seconds, runs, steps, kept, findings }: FuzzProgress): void {
      if (seconds < due) return;
      due = seconds + (stderr.isTTY ? 0.1 : 3);
      const rate = `${counted(steps, "step")} (${Math.round(steps / seconds)} a second)`;
      const line = `${seconds.toFixed(0)}s: ${counted(runs, "run")}, ${rate}, ${kept} kept, ${counted(findings, "finding")}`;
      stderr.write(stderr.isTTY ? erase + line.slice(0, stderr.columns - 1 || undefined) : `${line}\n`);
    },
    clear: () => stderr.write(erase),
  };
}

async function search(file: string, flags: Flags): Promise<FuzzReport> {
  const { uco = "0", manifest, exclude, time, strict, httpNetwork, timeLimit, keepGoing } = flags;
  const define = valueToJson(readDefine(flags.define));
  const senders = (flags.sender ?? []).map(parseAddress);
  const job: FileJob = {
    file,
    manifest,
    uco,
    define,
    senders,
    exclude,
    node: { time, strict, httpNetwork: httpNetwork ?? false, fork: forkOf(flags) },
  };
  const bounds = {
    seed: wholeNumber("--seed", flags.seed),
    runs: wholeNumber("--runs", flags.runs),
    timeLimit,
    keepGoing,
  };
  const threads = wholeNumber("--threads", flags.threads, 1, MOST_THREADS) ?? availableParallelism();
  const { options, opening } = fileSetUp(job);
  const interruption = new AbortController();
  // Once, so that a second Ctrl-C ends it at once.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => interruption.abort());
  const progress = progressPrinter();
  const searchers = startThreads(job, threads);
  try {
    const saveIn = flags.save && flags.saveIn;
    const all = { ...options, ...bounds, saveIn, signal: interruption.signal, onProgress: progress.show };
    return await runCampaign(all, { searchers, opening });
  } finally {
    progress.clear();
    await searchers.close();
  }
}

export async function fuzz(file: string, flags: Flags): Promise<void> {
  try {
    const report = await search(file, flags);
    print(flags.json ? asJson(report) : String(report));
    if (report.findings.length > 0) process.exitCode = FOUND;
    else if (report.stoppedBy === "signal") process.exitCode = INTERRUPTED;
  } catch (error) {
    const diagnostics = error instanceof ChainError ? error.explanation.diagnostics : undefined;
    printError(diagnostics ? invalidCode(file, diagnostics) : error);
    process.exitCode = NOT_SEARCHED;
  }
}
