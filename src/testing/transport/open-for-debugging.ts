import type { Reply } from "../../control/types.js";
import { contractNamed, namedContracts } from "../inputs/contract-named.js";
import { remoteTransport } from "./remote-transport.js";
import { nodeSavedIn, recallRun } from "./saved-runs.js";
import type { Transport } from "./session.js";

export interface Debuggee extends Transport {
  /** The run that a failing test saved the file for. */
  readonly savedRun?: number;
}

/** The node whose runs a debugger replays: a copy in memory of a dump or a saved run, or else the one at the URL. */
export async function openForDebugging({ file, url }: { file?: string; url: string }): Promise<Debuggee> {
  const running = file === undefined ? { url } : nodeSavedIn(file);
  if (running) return { ...(await remoteTransport(running.url)), savedRun: running.run };
  const { localTransport } = await import("./local-transport.js");
  const transport = await localTransport({ from: file, httpNetwork: false });
  return { ...transport, savedRun: transport.engine && recallRun(transport.engine) };
}

/** A run as a person names it: by its number, a transaction, or a contract's address or file. It gives no steps. */
export async function openRun(
  { accounts, invoke, savedRun }: Debuggee,
  given: string | undefined,
): Promise<Reply<"replay">> {
  const isName = given !== undefined && !/^\d{1,15}$/.test(given);
  const address = isName ? contractNamed(given, await namedContracts(invoke), accounts[0]?.seed) : (given ?? savedRun);
  return invoke("replay", { address, limit: 0 });
}
