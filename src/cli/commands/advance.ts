import { setTimeout as sleep } from "node:timers/promises";
import { counted } from "../../support/count.js";
import { DevnodeError } from "../../support/errors.js";
import { formatTime, parseDuration, parseTime } from "../../support/time.js";
import { toTriggerReport } from "../../testing/outputs/outcomes.js";
import { asJson, failIfAny, print } from "../client/printing.js";
import { type ClientOptions, RunningNode } from "../client/running-node.js";

interface AdvanceOptions extends ClientOptions {
  readonly to?: string;
  readonly skipTicks?: boolean;
}

const POLL_MS = 250;
/** A log file gets a line for every so many polls. */
const POLLS_PER_LINE = 8;
const CANCEL_PATIENCE_MS = 5000;
const INTERRUPTED = 130;
const CLEAR_LINE = "\r\u001b[K";

function destinationOf(duration: readonly string[], to: string | undefined) {
  if (duration.length > 0 === (to !== undefined))
    throw new DevnodeError("invalid_parameter", "Give either a duration, such as 30d, or --to");
  return to === undefined ? { seconds: parseDuration(duration.join(" ")) } : { to: parseTime(to) };
}

/** Shows how far the jump has come until `ended`, and asks the node to stop it on Ctrl-C. */
async function accompany(node: RunningNode, ended: AbortSignal): Promise<void> {
  const { stderr } = process;
  let isInterrupted = false;
  // npx passes on the signal that the terminal has sent already, so a second one must not end the process.
  const interrupt = () => {
    isInterrupted = true;
    // Hanging up cancels the jump too.
    setTimeout(() => process.exit(INTERRUPTED), CANCEL_PATIENCE_MS).unref();
  };
  process.on("SIGINT", interrupt);
  try {
    for (let polls = 0; ; polls++) {
      await sleep(POLL_MS, undefined, { signal: ended });
      if (isInterrupted) await node.invoke("cancel_advance", {});
      const { jump } = await node.invoke("clock", {});
      if (!jump || ended.aborted) continue;
      const percent = Math.floor((100 * (jump.time - jump.from)) / Math.max(1, jump.to - jump.from));
      const line = `${percent}% ${formatTime(jump.time)}: ${jump.fired} fired, ${jump.failed} failed`;
      if (stderr.isTTY) stderr.write(CLEAR_LINE + line);
      else if (polls % POLLS_PER_LINE === 0) stderr.write(`${line}\n`);
    }
  } catch {
    // The jump has ended, or the node has, which the jump's own request will say.
  } finally {
    process.off("SIGINT", interrupt);
    if (stderr.isTTY) stderr.write(CLEAR_LINE);
  }
}

export async function advance(duration: readonly string[], { url, json, to, skipTicks }: AdvanceOptions) {
  const destination = destinationOf(duration, to);
  const node = await RunningNode.at(url);
  const ended = new AbortController();
  const company = accompany(node, ended.signal);
  const reply = await node
    .invoke("advance_time", { ...destination, skip_ticks: skipTicks, traces: true })
    .finally(() => {
      ended.abort();
      return company;
    });
  const { from, time, cancelled } = reply;
  const report = toTriggerReport(node, reply, "", {});
  const { fired, failed, failures } = report;
  const reached = `${cancelled ? "Stopped at" : "Advanced to"} ${formatTime(time)}`;
  const summary = `${reached}: ${counted(fired, "trigger")} fired, ${failed} failed`;
  const firstFailure = failures.slice(0, 1).map(({ trace }) => trace);
  print(json ? asJson({ from, time, cancelled, ...report }) : [...firstFailure, summary].join("\n"));
  failIfAny(failures, failed);
  if (cancelled) process.exitCode = INTERRUPTED;
}
