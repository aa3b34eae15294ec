import { createWriteStream } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { DevnodeError, messageOf } from "../support/errors.js";
import { remoteDump, remoteInvoke } from "./remote-invoke.js";
import { endpointsOf, type Transport } from "./session.js";

/** The file gets its name only when it is whole, so a failure leaves an earlier dump as it was. */
export async function saveRemoteDump(url: string, file: string): Promise<void> {
  const response = await remoteDump(url);
  const draft = `${file}.${process.pid}.partial`;
  try {
    await mkdir(dirname(file), { recursive: true });
    await pipeline(response, createWriteStream(draft));
    await rename(draft, file);
  } catch (error) {
    response.destroy();
    await rm(draft, { force: true }).catch(() => {});
    throw new DevnodeError("storage_failure", `Cannot write ${file}: ${messageOf(error)}`, { cause: error });
  }
}

export async function remoteTransport(url: string): Promise<Transport> {
  const invoke = remoteInvoke(url);
  const { accounts } = await invoke("accounts", {});
  return {
    accounts,
    invoke,
    listen: async (wanted) => endpointsOf({ url, walletUrl: (await invoke("info", {})).wallet_url }, wanted),
    dump: (file) => saveRemoteDump(url, file),
    // Each request has a connection of its own.
    close: async () => {},
  };
}
