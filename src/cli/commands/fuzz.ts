import { Console } from "node:console";
import { availableParallelism } from "node:os";
import type { FuzzProgress, FuzzReport } from "../../fuzz/api.js";
import { runCampaign } from "../../fuzz/campaign.js";
import { type Job, prepare } from "../../fuzz/job.js";
import { startThreads } from "../../fuzz/threads.js";
import { parseAddress } from "../../protocol/address.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import { counted } from "../../support/count.js";
import { DevnodeError } from "../../support/errors.js";
import { JS_MODULE_EXTENSION } from "../../support/import-module.js";
import { ChainError } from "../../testing/chain-error.js";
import { invalidCode } from "../client/contract-file.js";
import { readDefine } from "../client/define.js";
import { INTERRUPTED, interruption, progressPrinter, wholeNumber } from "../client/long-work.js";
import { asJson, print } from "../client/printing.js";
import { headersOf } from "../config/settings.js";
import { printError } from "../output.js";

interface Flags {
  readonly uco?: string;
  readonly content?: string;
  readonly failOn?: readonly string[];
  readonly ignore?: readonly string[];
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
  readonly forkHeader?: readonly string[];
  readonly strict?: boolean;
  readonly httpNetwork?: boolean;
  readonly threads?: string;
  readonly saveIn?: string;
  readonly save: boolean;
  readonly json?: boolean;
}

const FOUND = 1;
const NOT_SEARCHED = 2;
const MOST_THREADS = 256;
const DEPLOYING = ["uco", "content", "define", "manifest"] as const;

function forkOf({ fork: url, forkTime: time, forkHeader }: Flags) {
  if (url === undefined && time === undefined && !forkHeader) return undefined;
  const headers = headersOf(forkHeader);
  if (url !== undefined && time !== undefined) return { url, time, headers };
  throw new DevnodeError(
    "invalid_parameter",
    "--fork and --fork-time go together, so that every thread sees one chain",
  );
}

function formatProgress({ seconds, runs, steps, kept, findings }: FuzzProgress): string {
  const rate = `${counted(steps, "step")} (${Math.round(steps / seconds)} a second)`;
  return `${seconds.toFixed(0)}s: ${counted(runs, "run")}, ${rate}, ${kept} kept, ${counted(findings, "finding")}`;
}

async function search(file: string, flags: Flags): Promise<FuzzReport> {
  const unused = JS_MODULE_EXTENSION.test(file) && DEPLOYING.find((flag) => flags[flag] !== undefined);
  if (unused)
    throw new DevnodeError("invalid_parameter", `--${unused} is for one contract, and ${file} deploys its own`);
  const { uco = "0", content, manifest, exclude, ignore, time, strict, httpNetwork, timeLimit, keepGoing } = flags;
  const define = valueToJson(readDefine(flags.define));
  const senders = (flags.sender ?? []).map(parseAddress);
  const job: Job = {
    file,
    manifest,
    uco,
    content,
    define,
    senders,
    exclude,
    ignore,
    // The search checks them.
    failOn: flags.failOn?.flatMap((kinds) => kinds.split(",")) as Job["failOn"],
    node: { time, strict, httpNetwork: httpNetwork ?? false, fork: forkOf(flags) },
  };
  const bounds = {
    seed: wholeNumber("--seed", flags.seed),
    runs: wholeNumber("--runs", flags.runs),
    timeLimit,
    keepGoing,
  };
  const threads = wholeNumber("--threads", flags.threads, 1, MOST_THREADS) ?? availableParallelism();
  // What a set-up prints must not come between a program and the JSON that it reads.
  if (flags.json) globalThis.console = new Console(process.stderr);
  const { options, ...extras } = await prepare(job);
  const signal = interruption();
  const progress = progressPrinter();
  const searchers = startThreads(job, threads);
  try {
    const saveIn = flags.save && flags.saveIn;
    const onProgress = (sofar: FuzzProgress) => progress.show(formatProgress(sofar));
    const all = { ...options, ...bounds, saveIn, signal, onProgress };
    return await runCampaign(all, { searchers, ...extras });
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
    const isOfFile = error instanceof ChainError && !JS_MODULE_EXTENSION.test(file);
    const diagnostics = isOfFile ? error.explanation.diagnostics : undefined;
    printError(diagnostics ? invalidCode(file, diagnostics) : error);
    process.exitCode = NOT_SEARCHED;
  }
}
