import { namerFor } from "../../control/accounts.js";
import type { Invoke } from "../../control/types.js";
import type { Engine } from "../../engine/engine.js";
import type { Namer } from "../../engine/trace/format-trace.js";
import { DevnodeError } from "../../support/errors.js";
import type { DevNode } from "../../testing/api/node.js";
import { devNodeOver } from "../../testing/dev-node.js";
import { toAddress } from "../../testing/inputs/inputs.js";
import { localTransport } from "../../testing/transport/local-transport.js";
import type { FuzzOptions } from "../api.js";
import { checkNames } from "./check-names.js";
import { Reads } from "./reads.js";
import { findSenders, type Senders } from "./senders.js";
import { findTargets, type Named, namedIn, type Target } from "./targets.js";

/** A node after its set-up, and all that is known of it before the first step. */
export interface World {
  readonly options: FuzzOptions;
  readonly node: DevNode;
  readonly engine: Engine;
  readonly reads: Reads;
  readonly fixture: unknown;
  readonly named: readonly Named[];
  readonly targets: readonly Target[];
  readonly senders: Senders;
  readonly nameOf: Namer;
}

async function describeWorld(
  { options, node, engine, reads }: Pick<World, "options" | "node" | "engine" | "reads">,
  callsAll: boolean,
): Promise<World> {
  const fixture = await options.setUp(node);
  await node.setAutoEmit(true);
  await node.clock("manual");
  const named = namedIn(fixture);
  const targets = await engine.reading(() => findTargets(engine, named, callsAll));
  if (targets.length === 0 && Object.keys(options.steps ?? {}).length === 0)
    throw new DevnodeError("no_contract", "There is nothing to fuzz: the set-up deployed no contract");
  const extra = (options.senders ?? []).map(toAddress);
  const senders = await engine.reading(() => findSenders(engine, targets, named, extra));
  if (!senders) throw new DevnodeError("unknown_account", "There is no account to call from");
  const names = new Map([
    ...named.flatMap(({ address, path }) => (path.length > 0 ? [[address, path.join(".")] as const] : [])),
    ...targets.map(({ address, name }) => [address, name] as const),
  ]);
  const usualName = namerFor(engine);
  const nameOf: Namer = (address) => names.get(address) ?? usualName(address);
  const world = { options, node, engine, reads, fixture, named, targets, senders, nameOf };
  checkNames(world);
  return world;
}

/** Close its node when done. With `callsAll`, contracts that the set-up does not return are targets too. */
export async function openWorld(options: FuzzOptions, callsAll = false): Promise<World> {
  const { httpNetwork = false } = options.node ?? {};
  const transport = await localTransport({ ...options.node, httpNetwork });
  const reads = new Reads();
  const invoke: Invoke = (name, parameters) => {
    reads.note(name, parameters);
    return transport.invoke(name, parameters);
  };
  const node = devNodeOver({ ...transport, invoke });
  try {
    return await describeWorld({ options, node, engine: transport.engine as Engine, reads }, callsAll);
  } catch (error) {
    await node.close();
    throw error;
  }
}
