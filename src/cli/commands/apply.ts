import { applyLocally, type Outcome } from "../../apply/apply-locally.js";
import { rehearse } from "../../apply/apply-on-network.js";
import { formatReport } from "../../apply/format-report.js";
import type { Report } from "../../apply/report.js";
import type { Address } from "../../protocol/address.js";
import { counted } from "../../support/count.js";
import { codeOf, DevnodeError, messageOf } from "../../support/errors.js";
import { readUserFile } from "../../support/text-file.js";
import { parseDuration } from "../../support/time.js";
import { loadSetUp } from "../../testing/set-up/load-set-up.js";
import { remoteTransport } from "../../testing/transport/remote-transport.js";
import { asJson, print, remark } from "../client/printing.js";
import { readSecret } from "../client/read-secret.js";
import type { ClientOptions } from "../client/running-node.js";
import { lookAt, nextSave } from "../client/saves.js";
import { headersOf } from "../config/settings.js";
import { logToStandardError, printError } from "../output.js";

interface ApplyFlags extends ClientOptions {
  readonly network?: string;
  readonly send?: boolean;
  readonly deployer?: string;
  readonly header?: string[];
  readonly timeLimit?: string;
  readonly seed?: string;
  readonly keychainSeed?: string;
}

const NETWORK_FLAGS = {
  send: "--send",
  deployer: "--deployer",
  header: "--header",
  timeLimit: "--time-limit",
} as const;

const total = ({ transactions, fees }: Report) =>
  `${counted(transactions.length, "transaction")}, for ${fees} UCO in fees`;

function localText({ report, failure }: Outcome): string {
  const isIdle = report.transactions.length === 0 && !failure;
  return [...formatReport(report, "done"), isIdle ? "Nothing to send" : `Sent ${total(report)}`].join("\n\n");
}

function finish({ report, failure }: Outcome, text: string, json: boolean | undefined, more?: object): void {
  const error = failure && { code: codeOf(failure.error) ?? "set_up_failed", message: messageOf(failure.error) };
  print(json ? asJson({ ...more, ...report, error }) : text);
  if (failure) throw failure.error;
}

export async function apply(file: string, flags: ApplyFlags, hasUrl: boolean): Promise<void> {
  const refuse = (message: string) => new DevnodeError("invalid_parameter", message);
  if ((flags.seed ?? flags.keychainSeed) !== undefined)
    throw refuse(
      "A seed is never a flag, which other programs and the shell's history can read. Set DEVNODE_SEED or DEVNODE_KEYCHAIN_SEED.",
    );
  if (flags.json) logToStandardError();
  if (flags.network !== undefined) {
    if (hasUrl) throw refuse("Give --url for a devnode, or --network, not both");
    return applyOnNetwork(file, flags.network, flags);
  }
  const stray = Object.entries(NETWORK_FLAGS).find(([name]) => name in flags);
  if (stray) throw refuse(`${stray[1]} goes with --network`);
  const outcome = await applyLocally(await loadSetUp(file), await remoteTransport(flags.url));
  finish(outcome, localText(outcome), flags.json);
}

async function applyOnNetwork(file: string, url: string, flags: ApplyFlags): Promise<void> {
  const { send, json } = flags;
  const timeLimitSeconds = parseDuration(flags.timeLimit ?? "1m");
  const headers = headersOf(flags.header);
  const secret = await readSecret(flags.deployer);
  const rehearsed = await rehearse(await loadSetUp(file), { url, headers, secret, timeLimitSeconds, progress: remark });
  const { origin: network, deployer, report, failure } = rehearsed;
  const isIdle = report.transactions.length === 0;
  const willSend = send && !failure && !isIdle;
  const verdict = failure
    ? "The rehearsal failed, and nothing was sent"
    : isIdle
      ? "Nothing to send"
      : `${total(report)}${send ? "" : ". Nothing was sent: add --send for that."}`;
  const plan = [`Rehearsal on a fork of ${network}, as ${deployer}`, ...formatReport(report, "planned"), verdict].join(
    "\n\n",
  );
  if (!willSend) return finish(rehearsed, plan, json, { network, deployer, sent: false });

  (json ? remark : print)(`${plan}\n`);
  const outcome = await rehearsed.send();
  const { unconfirmed } = outcome;
  const sent = outcome.report.transactions;
  const listed = sent.map(({ address }) => `  ${address}${address === unconfirmed ? " (not confirmed)" : ""}`);
  const text = outcome.failure
    ? [
        `Stopped, having sent ${sent.length} of ${counted(report.transactions.length, "transaction")}`,
        ...listed,
        "Run it again to go on from there.",
      ].join("\n")
    : `Sent ${total(outcome.report)}`;
  finish(outcome, text, json, { network, deployer, sent: sent.length > 0, unconfirmed });
}

/** `start --apply`. With `watch` it goes on in the background, and a failure only waits for the next save. */
export async function applyAtStart(
  file: string,
  url: string,
  watch: boolean,
  names: Map<Address, string>,
  show: (text: string) => void,
): Promise<void> {
  const transport = await remoteTransport(url);
  // Each is looked at before it is used, so that a save during a run is not missed.
  let reads: { read(): unknown; seen: string }[] = [];
  const follow = (read: () => unknown) => void reads.push({ read, seen: lookAt(read) });

  async function applyOnce(): Promise<void> {
    reads = [];
    follow(() => readUserFile(file).toString("latin1"));
    const options = watch ? { replace: true, onCode: (_: string, read: () => unknown) => follow(read) } : {};
    const outcome = await applyLocally(await loadSetUp(file), transport, options, names);
    // The node prints each transaction and warning itself.
    const [table] = formatReport({ ...outcome.report, transactions: [], warnings: [] }, "done");
    if (outcome.failure) throw outcome.failure.error;
    show([`Applied ${file}`, table].filter(Boolean).join("\n"));
  }

  if (!watch) return applyOnce();
  // A mistyped name ends even a watch.
  readUserFile(file);
  await applyOnce().catch(printError);
  void (async () => {
    for (;;) {
      await nextSave(() => reads.map(({ read }) => lookAt(read)).join(), reads.map(({ seen }) => seen).join());
      await applyOnce().catch(printError);
    }
  })();
}
