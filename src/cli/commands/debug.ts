import { once } from "node:events";
import type { Reply } from "../../control/types.js";
import { formatExplanation, printable } from "../../engine/trace/format-trace.js";
import { parseAddress } from "../../protocol/address.js";
import { counted } from "../../support/count.js";
import { DevnodeError } from "../../support/errors.js";
import { toReplay } from "../../testing/controls/replay.js";
import { plain } from "../../testing/outputs/outputs.js";
import { openForDebugging, openRun } from "../../testing/transport/open-for-debugging.js";
import { openNetworkCall, type Repeated } from "../../testing/transport/open-network-call.js";
import { Session } from "../../testing/transport/session.js";
import { asJson, print, remark } from "../client/printing.js";
import type { ClientOptions } from "../client/running-node.js";
import { StepPrinter } from "../client/step-printer.js";
import { headersOf } from "../config/settings.js";

interface Options extends ClientOptions {
  readonly file?: string;
  readonly from?: string;
  readonly limit?: string;
  readonly dashboard?: boolean;
  readonly fork?: string;
  readonly forkHeader?: readonly string[];
}

const DEFAULT_LIMIT = 200;
const PAGE = 10_000;
const MAX_OTHER_RUNS = 10;
const WHOLE = /^\d{1,15}$/;

function whole(flag: string, given: string, wanted = "a whole number"): number {
  if (WHOLE.test(given)) return Number(given);
  throw new DevnodeError("invalid_parameter", `${flag} must be ${wanted}, not "${given}"`);
}

/** Each is a first step and the one after the last. A failure is at the end, so a long run shows both ends. */
function rangesOf(total: number, { from, limit, json }: Options): [number, number][] {
  const size = limit === "all" ? total : whole("--limit", limit ?? String(DEFAULT_LIMIT), 'a whole number or "all"');
  const first = whole("--from", from ?? "0");
  if (first > 0 && first >= total)
    throw new DevnodeError("invalid_parameter", `--from is past the run's ${counted(total, "step")}`);
  if (from !== undefined || json || total <= size) return [[first, Math.min(first + size, total)]];
  const head = Math.floor(size / 2);
  return [
    [0, head],
    [total - (size - head), total],
  ];
}

async function* pagesOf(node: Session, { run, fingerprint }: Reply<"replay">, [first, end]: [number, number]) {
  for (let cursor = first; cursor < end && process.stdout.writable; ) {
    const limit = Math.min(PAGE, end - cursor);
    const { steps } = await node.invoke("replay", { address: run.id, fingerprint, cursor, limit });
    if (steps.length === 0) return;
    cursor += steps.length;
    yield steps;
    // What a slow reader has yet to take would pile up.
    if (process.stdout.writableNeedDrain) await once(process.stdout, "drain").catch(() => {});
  }
}

/** A page at a time, since all the steps of a long run fit no memory. */
async function printJson(node: Session, replay: Reply<"replay">, options: Options, more: object): Promise<void> {
  const [range = [0, 0]] = rangesOf(replay.total, options);
  const write = (text: string) => process.stdout.write(printable(text));
  const { steps: _none, ...rest } = toReplay({ ...replay, next: range[1] < replay.total ? range[1] : null });
  write(
    `${asJson({ ...rest, ...more })
      .slice(0, -1)
      .trimEnd()},\n  "steps": [`,
  );
  let separator = "";
  for await (const page of pagesOf(node, replay, range)) {
    write(
      separator +
        plain(page)
          .map((step) => `\n${asJson(step)}`.replaceAll("\n", "\n    "))
          .join(","),
    );
    separator = ",";
  }
  write("\n  ]\n}\n");
}

async function printSteps(node: Session, replay: Reply<"replay">, options: Options): Promise<void> {
  const { run, runs, total, logs, transaction, failure } = replay;
  const ranges = rangesOf(total, options);
  const printer = new StepPrinter(logs);
  print(`Run ${run.id}, ${counted(total, "step")}: ${run.summary}\n\n`);
  let printed = 0;
  const skipTo = (step: number) =>
    step > printed && print(`… ${counted(step - printed, "step")} left out: add --from ${printed} or --limit all`);
  for (const range of ranges) {
    skipTo(range[0]);
    for await (const page of pagesOf(node, replay, range)) {
      print(page.flatMap((step) => printer.linesOf(step)).join("\n"));
    }
    printed = range[1];
  }
  skipTo(total);
  if (transaction) print(`\n${transaction.summary}`);
  if (failure) print(`\nFAILED: ${formatExplanation(failure, node.namer)}`);
  const others = runs.filter(({ id }) => id !== run.id).slice(0, MAX_OTHER_RUNS);
  if (others.length > 0)
    print(["\nOther runs of this trace:", ...others.map(({ id, summary }) => `  ${id}  ${summary}`)].join("\n"));
}

function printVerdict({ answer, differences, warnings }: Repeated): void {
  const theirs = answer ?? "no transaction";
  print(
    differences.length === 0
      ? `\nThe replay gave the network's result: ${theirs}`
      : `\nThe replay differs from the network's result, ${theirs}. From that to the replay:\n  ${differences.join("\n  ")}`,
  );
  for (const { code, message } of warnings) print(`warning ${code}: ${message}`);
}

async function repeatOnFork(given: string | undefined, url: string, { file, forkHeader }: Options): Promise<Repeated> {
  if (given === undefined || file !== undefined)
    throw new DevnodeError("invalid_parameter", "--fork takes the address of a transaction, and no --file");
  return openNetworkCall(parseAddress(given), { url, headers: headersOf(forkHeader) });
}

export async function debug(given: string | undefined, options: Options): Promise<void> {
  const repeated = options.fork === undefined ? undefined : await repeatOnFork(given, options.fork, options);
  if (repeated?.differences.length) process.exitCode = 1;
  const debuggee = repeated?.transport ?? (await openForDebugging(options));
  const node = new Session(debuggee);
  try {
    const replay = await openRun(debuggee, repeated ? String(repeated.run) : given);
    for (const { contract, file } of replay.sources) node.nameContract(contract, file);
    if (options.json && !options.dashboard) {
      const network = repeated && {
        answer: repeated.answer ?? null,
        differences: repeated.differences,
        warnings: repeated.warnings,
      };
      return await printJson(node, replay, options, { network });
    }
    if (!options.dashboard) await printSteps(node, replay, options);
    if (repeated) printVerdict(repeated);
    if (!options.dashboard) return;
    const { url } = await node.open.listen({});
    print(`${url.replace(/\/$/, "")}/ui/debug/${replay.run.id}`);
    if (!node.open.engine) return;
    remark("Serving a copy until Ctrl-C.");
    await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
  } finally {
    await node.close();
  }
}
