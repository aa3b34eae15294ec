import { namerFor } from "../../control/accounts.js";
import type { Engine } from "../../engine/engine.js";
import { nextDue } from "../../engine/settlement/schedule.js";
import type { Namer } from "../../engine/trace/format-trace.js";
import { DevnodeError } from "../../support/errors.js";
import type { DevNode } from "../../testing/api/node.js";
import { devNodeOver } from "../../testing/dev-node.js";
import { toAddress } from "../../testing/inputs/inputs.js";
import { localTransport } from "../../testing/transport/local-transport.js";
import type { FuzzOptions } from "../api.js";
import { exportedInvariants, givenInvariants, type Invariant } from "./invariants.js";
import { findSenders, type Senders } from "./senders.js";
import { cluesIn, type SourceClues } from "./source-clues.js";
import { type Action, findActions, findTargets, type Named, namedIn, type Target } from "./targets.js";

/** A node after its set-up, and all that is known of it before the first step. */
export interface World {
  readonly options: FuzzOptions;
  readonly node: DevNode;
  readonly engine: Engine;
  readonly fixture: unknown;
  readonly named: readonly Named[];
  readonly targets: readonly Target[];
  readonly actions: readonly Action[];
  readonly invariants: readonly Invariant[];
  readonly senders: Senders;
  readonly clues: SourceClues;
  readonly watchesOracle: boolean;
  /** Of all interval triggers together. */
  readonly ticksPerSecond: number;
  readonly nameOf: Namer;
}

const SAMPLED_TICKS = 20;

function ticksPerSecond(engine: Engine): number {
  let rate = 0;
  for (const { due, timer } of engine.schedule.upcoming()) {
    if ("oracle" in timer || timer.trigger.kind !== "interval") continue;
    let last = due;
    for (let tick = 0; tick < SAMPLED_TICKS; tick++) last = nextDue(timer, last) ?? Number.POSITIVE_INFINITY;
    rate += SAMPLED_TICKS / (last - due);
  }
  return rate;
}

async function describeWorld(options: FuzzOptions, node: DevNode, engine: Engine): Promise<World> {
  const fixture = await options.setUp(node);
  await node.setAutoEmit(true);
  await node.clock("manual");
  const named = namedIn(fixture);
  const targets = await engine.reading(() => findTargets(engine, named));
  if (targets.length === 0 && !options.steps)
    throw new DevnodeError("no_contract", "There is nothing to fuzz: the set-up deployed no contract");
  const extra = (options.senders ?? []).map(toAddress);
  const senders = await engine.reading(() => findSenders(engine, targets, named, extra));
  if (!senders) throw new DevnodeError("unknown_account", "There is no account to call from");
  const names = new Map([
    ...named.flatMap(({ address, path }) => (path.length > 0 ? [[address, path.join(".")] as const] : [])),
    ...targets.map(({ address, name }) => [address, name] as const),
  ]);
  const usualName = namerFor(engine);
  return {
    options,
    node,
    engine,
    fixture,
    named,
    targets,
    actions: findActions(targets, options.exclude ?? []),
    invariants: [
      ...targets.flatMap((target) => exportedInvariants(engine, target)),
      ...givenInvariants(options, fixture, node),
    ],
    senders,
    clues: cluesIn(targets.map(({ source }) => source)),
    watchesOracle: engine.schedule.watchingOracle().length > 0,
    ticksPerSecond: ticksPerSecond(engine),
    nameOf: (address) => names.get(address) ?? engine.store.locally(() => usualName(address)),
  };
}

/** Close its node when done. */
export async function openWorld(options: FuzzOptions): Promise<World> {
  const { httpNetwork = false } = options.node ?? {};
  const transport = await localTransport({ ...options.node, httpNetwork });
  const node = devNodeOver(transport);
  try {
    return await describeWorld(options, node, transport.engine as Engine);
  } catch (error) {
    await node.close();
    throw error;
  }
}
