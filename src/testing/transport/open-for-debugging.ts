import { remoteTransport } from "./remote-transport.js";
import { recallSources, urlSavedIn } from "./saved-runs.js";
import type { Transport } from "./session.js";

/** The node whose runs a debugger replays: a copy in memory of a dump or a saved run, or else the one at the URL. */
export async function openForDebugging({ file, url }: { file?: string; url: string }): Promise<Transport> {
  const running = file === undefined ? url : urlSavedIn(file);
  if (running !== undefined) return remoteTransport(running);
  const { localTransport } = await import("./local-transport.js");
  const transport = await localTransport({ from: file, httpNetwork: false });
  if (transport.engine) recallSources(transport.engine);
  return transport;
}
