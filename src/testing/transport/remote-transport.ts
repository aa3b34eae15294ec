import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { Replacement } from "../../chain/store/database-file.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { remoteDump, remoteInvoke } from "./remote-invoke.js";
import { endpointsOf, type Transport } from "./session.js";

/** The file gets its name only when it is whole, so a failure leaves an earlier dump as it was. */
export async function saveRemoteDump(url: string, file: string): Promise<void> {
  const replacement = new Replacement(file);
  try {
    await pipeline(await remoteDump(url), createWriteStream(replacement.draft));
    replacement.finish();
  } catch (error) {
    if (error instanceof DevnodeError) throw error;
    throw new DevnodeError("storage_failure", `Cannot write ${file}: ${messageOf(error)}`, { cause: error });
  } finally {
    replacement.cleanUp();
  }
}

export async function remoteTransport(url: string): Promise<Transport> {
  const invoke = remoteInvoke(url);
  const { accounts } = await invoke("accounts", {});
  return {
    accounts,
    invoke,
    url,
    listen: async (wanted) => endpointsOf({ url, walletUrl: (await invoke("info", {})).wallet_url }, wanted),
    dump: (file) => saveRemoteDump(url, file),
    // Each request has a connection of its own.
    close: async () => {},
  };
}
