import type { Engine } from "../../engine/engine.js";
import { printable } from "../../engine/trace/format-trace.js";
import type { Address } from "../../protocol/address.js";
import { formatAmount } from "../../protocol/amount.js";
import { NODE_VERSION } from "../../protocol/transaction/transaction.js";
import { serve } from "../../server/serve.js";
import { DevnodeError } from "../../support/errors.js";
import { lazy } from "../../support/lazy.js";
import { formatTime } from "../../support/time.js";
import { printActivity, printWarnings } from "../activity-printer.js";
import { type Flags, loadConfig } from "../config/load-config.js";
import type { Config } from "../config/settings.js";
import { forkAskedFor, openWorkspace, workspacePaths } from "../open-workspace.js";
import { deferredPrinter, printError, printWarning } from "../output.js";
import { watchLauncher } from "../watch-launcher.js";

const DEFAULT_PORTS = { port: 3313, nodePort: 4000, walletPort: 12_345 };

/** A default port may be busy; one that was asked for may not. */
function sidePort(config: Config, name: "nodePort" | "walletPort") {
  const asked = config[name];
  if (asked !== undefined) return asked === "off" ? undefined : { port: asked, required: true };
  return config.port === 0 || config.port === DEFAULT_PORTS[name]
    ? undefined
    : { port: DEFAULT_PORTS[name], required: false };
}

function describeChain(engine: Engine, config: Config): string[] {
  const accounts = engine.accounts.flatMap(({ address, seed }, index) => {
    const label = `(${index})`;
    const funds = `${label} ${address}  ${formatAmount(engine.chains.uco(address))} UCO`;
    return seed === undefined ? [funds] : [funds, `${" ".repeat(label.length)} seed ${seed}`];
  });
  const policy = [
    `height ${engine.store.blocks.top().height}`,
    `auto-emit ${engine.settings.autoEmit ? "on" : "off"}`,
    config.strict && "strict",
    config.fee === "none" && "no fees",
  ];
  const fork = engine.fork?.point;
  return [
    `devnode, as Archethic ${NODE_VERSION}`,
    "",
    "Accounts (for development only: never use their seeds on a real network)",
    ...accounts,
    "",
    `Workspace  ${config.memory ? "in memory" : printable(workspacePaths(config).folder)} (${policy.filter(Boolean).join(", ")})`,
    ...(fork
      ? [
          `Fork       ${fork.origin} as it was at ${formatTime(fork.time)}${fork.before ? `, before ${fork.before}` : ""}`,
        ]
      : []),
    `Time       ${formatTime(engine.now())} (${engine.clockMode})`,
  ];
}

export async function start(flags: Flags): Promise<void> {
  const config = loadConfig(flags);
  if (config.watch && config.apply === undefined)
    throw new DevnodeError("invalid_setting", "--watch goes with --apply FILE");
  const fork = await forkAskedFor(config);
  const open = lazy(() => {
    const opened = openWorkspace(config, printWarning, fork);
    opened.events.on("error", printError);
    return opened;
  });
  const server = await serve(open, {
    host: config.host,
    port: config.port ?? DEFAULT_PORTS.port,
    nodePort: sidePort(config, "nodePort"),
    walletPort: sidePort(config, "walletPort"),
    allowOrigins: config.allowOrigin,
    allowHosts: config.allowHost,
    maxSockets: config.maxSockets,
  });
  const engine = open();
  const print = deferredPrinter();
  const names = new Map<Address, string>();
  if (!config.quiet) {
    for (const line of describeChain(engine, config)) print(line);
    printActivity(engine, print, names);
  } else printWarnings(engine, print, names);
  server.warnings.forEach(printWarning);
  const close = () => Promise.all([server.close(), engine.close()]);

  // A second signal ends the process at once, which loses nothing that was confirmed.
  const stop = () => {
    process.off("SIGINT", stop).off("SIGTERM", stop);
    close().then(() => process.exit(0), printError);
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  watchLauncher(stop);

  if (config.apply !== undefined) {
    const { applyAtStart } = await import("./apply.js");
    await applyAtStart(config.apply, server.url, config.watch ?? false, names, (text) => print(printable(text))).catch(
      async (error: unknown) => {
        await close();
        throw error;
      },
    );
  }
  print(`Dashboard  ${server.url}`);
  print(`Node API   ${server.nodeUrl ?? server.url}`);
  if (server.walletUrl) print(`Wallet     ${server.walletUrl}`);
  print(`\nListening on ${server.url}`);
}
