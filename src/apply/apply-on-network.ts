import type { Engine } from "../engine/engine.js";
import { LiveNetwork } from "../network/live-network.js";
import { Upstream } from "../network/upstream.js";
import type { Address } from "../protocol/address.js";
import { printJson } from "../protocol/value/print-json.js";
import { DevnodeError } from "../support/errors.js";
import { toSeconds } from "../support/time.js";
import type { ForkOptions } from "../testing/api/node.js";
import { devNodeIn } from "../testing/dev-node.js";
import { AccountHandle } from "../testing/handles/account.js";
import type { SetUp } from "../testing/set-up/load-set-up.js";
import type { Upgrade } from "../testing/set-up/place-contract.js";
import { runSetUp } from "../testing/set-up/run-set-up.js";
import { localTransport } from "../testing/transport/local-transport.js";
import { Session, type Transport } from "../testing/transport/session.js";
import { failureOf, type Outcome } from "./apply-locally.js";
import { type Keys, keysOf, type Secret } from "./keys.js";
import { Rehearsal, type Step } from "./rehearsal.js";
import { Recorder, type Report } from "./report.js";
import { reviewNextUpgrade, reviewUpgrade } from "./review-upgrade.js";
import { chainsOf, StepSender, waitFor } from "./send-steps.js";

/** A call that has had no answer for this long is taken to get none. */
const LOST_AFTER_SECONDS = 600;

export interface NetworkOptions extends Pick<ForkOptions, "headers"> {
  readonly url: string;
  readonly secret: Secret;
  readonly timeLimitSeconds: number;
  progress(line: string): void;
}

/** A set-up that has run on a fork, and whose transactions may now be sent. */
export interface Rehearsed extends Outcome {
  readonly origin: string;
  readonly deployer: Address;
  /** Its report has what left this machine, and `unconfirmed` the last of that if its fate is not known. */
  send(): Promise<Outcome & { readonly unconfirmed?: Address }>;
}

interface Run {
  readonly recorder: Recorder;
  readonly deployer: Address;
  readonly steps: readonly Step[];
  readonly failure: Outcome["failure"];
  readonly storageKey: string;
  /** Of the chains that the steps touch, before them. */
  readonly lengths: Map<Address, number>;
  /** The contract that an earlier run has called as this one would, and which has not answered yet. */
  readonly awaited?: Address;
}

/** Runs a set-up on a strict fork of a network, which is only read. */
export async function rehearse(setUp: SetUp, options: NetworkOptions): Promise<Rehearsed> {
  const { timeLimitSeconds, progress } = options;
  const upstream = new Upstream(options.url, options.headers);
  const { origin } = upstream.endpoint;
  const keys = await keysOf(options.secret, upstream);
  const network = new LiveNetwork(upstream);
  let run: Run;
  const nameOf = (genesis: Address) => run.recorder.names.get(genesis) ?? genesis;
  for (;;) {
    run = await runOnFork(setUp, options, keys, network, origin);
    const { awaited, lengths } = run;
    if (!awaited || run.failure) break;
    progress(`Waiting for ${nameOf(awaited)} to answer the call of an earlier run`);
    if (await waitFor(async () => (await network.endOf(awaited)).length !== lengths.get(awaited), timeLimitSeconds))
      continue;
    const message = `${nameOf(awaited)} has not answered the same call of an earlier run. It is made again only after ${LOST_AFTER_SECONDS / 60} minutes.`;
    run = { ...run, failure: { error: new DevnodeError("timed_out", message) } };
    break;
  }
  const { recorder, deployer, steps, failure, storageKey, lengths } = run;
  const report = recorder.report(steps);

  async function send() {
    if (failure) throw failure.error;
    const sender = new StepSender({ network, storageKey, timeLimitSeconds, nameOf, progress });
    const stopped = await failureOf(sender.sendAll(steps, lengths));
    const { sent } = sender;
    const { transactions, fees } = recorder.report(sent);
    const unsent = new Set(steps.slice(sender.finished).flatMap((step) => [...chainsOf(step)]));
    const contracts = Object.entries(report.contracts).filter(
      ([, { address, change }]) => change === "none" || !unsent.has(address),
    );
    const outcome: Report = { ...report, contracts: Object.fromEntries(contracts), transactions, fees };
    return {
      report: outcome,
      failure: stopped,
      unconfirmed: sent.find((each) => !each.isConfirmed)?.transaction.address,
    };
  }
  return { origin, deployer, report, failure, send };
}

async function runOnFork(
  setUp: SetUp,
  { url, headers }: NetworkOptions,
  keys: Keys,
  network: LiveNetwork,
  origin: string,
): Promise<Run> {
  const options = { fork: { url, headers }, strict: true, fee: "none", prefunded: 0 } as const;
  const fork = (await localTransport(options)) as Transport & { readonly engine: Engine };
  try {
    const rehearsal = new Rehearsal(fork, network, origin);
    const session = new Session(rehearsal.transport);
    const node = devNodeIn(session);
    // Unlike an account, it does not show its seed.
    const deployer = new AccountHandle(session, node.account(keys.deployer).address, { seed: keys.deployer });
    const recorder = new Recorder();
    const upgrades: Upgrade[] = [];
    const setting = recorder.follow({
      node,
      deployer,
      network: origin,
      seedOf: keys.seedOf,
      async aroundUpgrade(upgrade, perform) {
        recorder.warn(upgrade.chain.address, await reviewUpgrade(upgrade, perform));
        upgrades.push(upgrade);
      },
    });
    const stopped = await failureOf(runSetUp(setUp, setting));
    await rehearsal.settled();
    for (const warning of await node.warnings()) recorder.warn(warning.contract, [warning]);
    for (const upgrade of stopped ? [] : upgrades)
      recorder.warn(upgrade.chain.address, await reviewNextUpgrade(upgrade, setting, (work) => rehearsal.tryOut(work)));
    const { steps, broken } = rehearsal;
    const storageKey = fork.engine.fork?.point.storageKey as string;
    const lengths = await fork.engine.reading(() => lengthsBefore(steps, fork.engine));
    const awaited = await fork.engine.reading(() => findAwaited(steps, fork.engine));
    return { recorder, deployer: deployer.address, steps, failure: stopped ?? broken, storageKey, lengths, awaited };
  } finally {
    await fork.close();
  }
}

function lengthsBefore(steps: readonly Step[], { chains }: Engine): Map<Address, number> {
  const added = steps.flatMap(({ transaction, answers }) => [transaction, ...answers]);
  const touched = steps.flatMap((step) => [...chainsOf(step)]);
  return new Map(
    touched.map((chain) => [chain, chains.length(chain) - added.filter(({ genesis }) => genesis === chain).length]),
  );
}

/** A run that was stopped may have left a call that is confirmed and not yet answered. It would be paid twice. */
function findAwaited(steps: readonly Step[], engine: Engine): Address | undefined {
  const [first] = steps;
  if (!first || first.answers.length === 0) return undefined;
  const { genesis, position, data, stamp } = first.transaction;
  const [last] = position > 1 ? engine.chains.range(genesis, position - 1, position - 1) : [];
  if (!last || engine.now() - toSeconds(last.stamp.timestamp) > LOST_AFTER_SECONDS) return undefined;
  const callsIn = ({ recipients }: typeof data) =>
    printJson(recipients.map(({ address, action, args }) => [address, action, args]));
  if (callsIn(last.data) !== callsIn(data)) return undefined;
  // The fork has tried that call again, so the network's own last transaction of the contract tells.
  const lengths = lengthsBefore(steps, engine);
  return stamp.recipients.find((contract) => {
    const length = lengths.get(contract) as number;
    const [head] = engine.chains.range(contract, length, length);
    return (
      head !== undefined &&
      !head.stamp.consumedInputs.some(({ type, from }) => type === "call" && from === last.address) &&
      head.stamp.timestamp <= last.stamp.timestamp
    );
  });
}
