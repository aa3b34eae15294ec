import type { Engine } from "../engine/engine.js";
import { LiveNetwork } from "../network/live-network.js";
import { Upstream } from "../network/upstream.js";
import type { Address } from "../protocol/address.js";
import { DevnodeError } from "../support/errors.js";
import type { ForkOptions } from "../testing/api/node.js";
import { devNodeIn } from "../testing/dev-node.js";
import { AccountHandle } from "../testing/handles/account.js";
import type { SetUp } from "../testing/set-up/load-set-up.js";
import type { Upgrade } from "../testing/set-up/place-contract.js";
import { failureOf, runSetUp } from "../testing/set-up/run-set-up.js";
import { localTransport } from "../testing/transport/local-transport.js";
import { Session, type Transport } from "../testing/transport/session.js";
import type { Outcome } from "./apply-locally.js";
import { type Keys, keysOf, type Secret } from "./keys.js";
import { chainsOf, Rehearsal, type Step } from "./rehearsal.js";
import { Recorder, type Report } from "./report.js";
import { reviewNextUpgrade, reviewUpgrade } from "./review-upgrade.js";
import { StepSender, waitFor } from "./send-steps.js";
import { findAwaited, findStandIn, LOST_AFTER_SECONDS, lengthsBefore } from "./step-hazards.js";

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
    run = await runOnFork(setUp, options, keys, origin);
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
    const { confirmed, unconfirmed } = sender;
    const { transactions, fees } = recorder.report(confirmed.concat(unconfirmed ?? []));
    const unsent = new Set(steps.slice(sender.finished).flatMap(chainsOf));
    const contracts = Object.entries(report.contracts).filter(
      ([, { address, change }]) => change === "none" || !unsent.has(address),
    );
    const outcome: Report = { ...report, contracts: Object.fromEntries(contracts), transactions, fees };
    return { report: outcome, failure: stopped, unconfirmed: unconfirmed?.transaction.address };
  }
  return { origin, deployer, report, failure, send };
}

async function runOnFork(setUp: SetUp, { url, headers }: NetworkOptions, keys: Keys, origin: string): Promise<Run> {
  const options = { fork: { url, headers }, strict: true, prefunded: 0 } as const;
  const fork = (await localTransport(options)) as Transport & { readonly engine: Engine };
  try {
    const rehearsal = new Rehearsal(fork, origin);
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
    const { steps } = rehearsal;
    const storageKey = fork.engine.fork?.point.storageKey as string;
    const lengths = await fork.engine.reading(() => lengthsBefore(steps, fork.engine));
    const awaited = await fork.engine.reading(() => findAwaited(steps, fork.engine));
    return {
      recorder,
      deployer: deployer.address,
      steps,
      failure: stopped ?? findStandIn(steps),
      storageKey,
      lengths,
      awaited,
    };
  } finally {
    await fork.close();
  }
}
