import type { IncomingMessage } from "node:http";
import { DevWallet } from "../control/wallet/dev-wallet.js";
import type { Engine } from "../engine/engine.js";
import { DevnodeError } from "../support/errors.js";
import { createDashboard, isDashboardPath } from "./dashboard.js";
import { dispatcher, LazyService } from "./dispatch.js";
import { type Allowances, Guard } from "./guard.js";
import { type Listener, listen } from "./listen.js";
import { isNodeApiPath } from "./node-api/paths.js";

export interface ExtraPort {
  readonly port: number;
  /** Whether a busy port is an error rather than a warning. */
  readonly required: boolean;
}

export interface ServeOptions extends Allowances {
  readonly host?: string;
  /** 0 picks a free port. */
  readonly port: number;
  /** The same server again, where dApps expect a local node. */
  readonly nodePort?: ExtraPort;
  readonly walletPort?: ExtraPort;
  /** One that the caller owns, and closes. Otherwise the server makes its own. */
  readonly wallet?: DevWallet;
  /** How many clients `/websocket` serves at once. As many again may wait. */
  readonly maxSockets?: number;
  /** Where the built dashboard is, if not in the package. */
  readonly dashboardFolder?: string;
}

export interface Served {
  readonly url: string;
  readonly nodeUrl?: string;
  readonly walletUrl?: string;
  readonly warnings: string[];
  readonly wallet: DevWallet;
  /** Closes the ports and their connections. The engine stays open. */
  close(): Promise<void>;
}

function hostInUrl(host: string): string {
  if (host === "0.0.0.0" || host === "::") return "127.0.0.1";
  return host.includes(":") ? `[${host}]` : host;
}

/**
 * Opens an engine's ports. If it throws, as with the `DevnodeError` `port_in_use`, nothing is left listening.
 * Given a function, it opens the engine only once the ports are its own, so that a busy port changes no workspace.
 */
export async function serve(source: Engine | (() => Engine), options: ServeOptions): Promise<Served> {
  const { host = "127.0.0.1", nodePort, walletPort, maxSockets } = options;
  let engine: Engine;
  let wallet: DevWallet;
  let isReady = false;
  const guard = new Guard(host, () => engine.store.transactions.hasType("hosting"), options);
  const urls: { url: string; nodeUrl?: string; walletUrl?: string } = { url: "" };
  const listeners: Listener[] = [];
  const warnings: string[] = [];
  let mainPort = options.port;

  const services = {
    node: new LazyService("node", async () =>
      (await import("./node-api/index.js")).createNodeApi(engine, { port: () => mainPort }),
    ),
    control: new LazyService("control", async () =>
      (await import("./control/index.js")).createControlService({ engine, wallet, urls }, { maxSockets }),
    ),
    status: new LazyService("control", async () =>
      (await import("./control/status-service.js")).createStatusService(engine),
    ),
    compiler: new LazyService("control", async () =>
      (await import("./compiler/index.js")).createCompilerService(engine),
    ),
    wallet: new LazyService("control", async () =>
      (await import("./wallet/index.js")).createWalletService(wallet, { nodeUrl: () => urls.nodeUrl ?? urls.url }),
    ),
    dashboard: new LazyService("pages", async () => createDashboard(options.dashboardFolder)),
  };

  function serviceFor(path: string, { method, url }: IncomingMessage): LazyService {
    if (isNodeApiPath(path)) return services.node;
    if (url === "/status" && method === "GET") return services.status;
    if (path === "/compiler" || path.startsWith("/compiler/")) return services.compiler;
    return isDashboardPath(path) ? services.dashboard : services.control;
  }

  async function open(port: number, flag: string, choose = serviceFor): Promise<number> {
    const handlers = dispatcher(guard, choose, (error) => engine.events.emit("error", error));
    const listener = await listen({ ...handlers, isReady: () => isReady }, host, port).catch((error: DevnodeError) => {
      if (error.code !== "port_in_use") throw error;
      const advice = `Stop the program that holds it, or choose another with ${flag}.`;
      throw new DevnodeError(error.code, `${error.message}. ${advice}`, { cause: error.cause });
    });
    listeners.push(listener);
    return listener.port;
  }

  async function openExtra({ port, required }: ExtraPort, flag: string, loss: string, choose = serviceFor) {
    try {
      return await open(port, flag, choose);
    } catch (error) {
      if (required || !(error instanceof DevnodeError)) throw error;
      warnings.push(`${loss}. ${error.message}`);
      return undefined;
    }
  }

  let closing: Promise<void> | undefined;
  function close(): Promise<void> {
    closing ??= (async () => {
      // Services go first, so that their sockets are told why.
      await Promise.all(Object.values(services).map((service) => service.close()));
      await Promise.all(listeners.map((listener) => listener.close()));
      if (isReady && !options.wallet) wallet.close();
    })();
    return closing;
  }

  try {
    const urlOf = (scheme: string, port: number | undefined) =>
      port === undefined ? undefined : `${scheme}://${hostInUrl(host)}:${port}`;
    mainPort = await open(options.port, "--port");
    urls.url = urlOf("http", mainPort) as string;
    if (nodePort?.port === mainPort) urls.nodeUrl = urls.url;
    else if (nodePort)
      urls.nodeUrl = urlOf("http", await openExtra(nodePort, "--node-port", `The node API is only at ${urls.url}`));
    if (walletPort) {
      const port = await openExtra(walletPort, "--wallet-port", "The dev wallet is off", () => services.wallet);
      urls.walletUrl = urlOf("ws", port);
    }
    engine = typeof source === "function" ? source() : source;
    wallet = options.wallet ?? new DevWallet(engine);
    isReady = true;
  } catch (error) {
    await close();
    throw error;
  }
  return { ...urls, warnings, wallet, close };
}
