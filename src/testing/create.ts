import { lazy } from "../support/lazy.js";
import type { DevNode, DevNodeOptions } from "./api/node.js";
import type { FailureOptions } from "./api/outcomes.js";
import { failureOptions } from "./controls/controls.js";
import { devNodeOver } from "./dev-node.js";
import { remoteTransport } from "./transport/remote-transport.js";

// `connect` needs no engine.
const local = lazy(() => import("./transport/local-transport.js"));

/**
 * Starts a node in this process: in memory, on a manual clock, with no port. It shares nothing with other nodes, and
 * the same steps give the same chain.
 *
 * @example
 * const node = await createDevNode({ time: "2030-01-01T00:00:00Z" });
 * const [alice, bob] = node.accounts;
 */
export async function createDevNode(options: DevNodeOptions = {}): Promise<DevNode> {
  const { localTransport } = await local();
  return devNodeOver(await localTransport(options), options.allowFailures);
}

/**
 * Gives the same interface to a node that is running.
 *
 * @example const node = await connect("http://127.0.0.1:3313");
 */
export async function connect(url: string | URL = "http://127.0.0.1:3313", options?: FailureOptions): Promise<DevNode> {
  const { allowFailures } = failureOptions(options);
  return devNodeOver(await remoteTransport(String(url).replace(/\/$/, "")), allowFailures);
}
