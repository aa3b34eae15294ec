import { resolve } from "node:path";
import { invoke } from "../../control/invoke.js";
import { DevWallet } from "../../control/wallet/dev-wallet.js";
import { Engine } from "../../engine/engine.js";
import type { Served } from "../../server/serve.js";
import { DevnodeError } from "../../support/errors.js";
import type { DevNodeOptions, ListenOptions } from "../api/node.js";
import { engineOptionsOf } from "../inputs/engine-options.js";
import { expected } from "../inputs/inputs.js";
import { endpointsOf, type Transport } from "./session.js";

function checkPort(port: number): number {
  if (Number.isInteger(port) && port >= 0 && port <= 65_535) return port;
  throw expected("a port from 0 to 65535", port);
}

export async function localTransport(options: DevNodeOptions): Promise<Transport> {
  return transportOver(new Engine(await engineOptionsOf(options)));
}

export async function transportOver(engine: Engine): Promise<Transport> {
  const wallet = new DevWallet(engine);
  const context = { engine, wallet };
  let serving: Promise<Served> | undefined;

  async function open({ port = 0, wallet: walletPort = false, ...rest }: ListenOptions): Promise<Served> {
    const { serve } = await import("../../server/serve.js");
    return serve(engine, {
      ...rest,
      wallet,
      port: checkPort(port),
      walletPort:
        walletPort === false ? undefined : { port: walletPort === true ? 0 : checkPort(walletPort), required: true },
    });
  }

  // A file may hold work that its last process left undone.
  await engine.settled().catch(async (error: unknown) => {
    await engine.close();
    throw error;
  });
  return {
    engine,
    accounts: engine.accounts,
    invoke: (name, parameters) => invoke(context, name, parameters),
    async listen(wanted) {
      serving ??= open(wanted).catch((error: unknown) => {
        serving = undefined;
        throw error;
      });
      return endpointsOf(await serving, wanted);
    },
    async dump(file) {
      if (engine.options.file && resolve(file) === resolve(engine.options.file))
        throw new DevnodeError("invalid_file", `${file} is the node's own file`);
      await engine.dump(file);
    },
    async close() {
      // A `listen` that failed has told its own caller.
      await (await serving?.catch(() => undefined))?.close();
      wallet.close();
      await engine.close();
    },
  };
}
