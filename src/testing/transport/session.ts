import { basename } from "node:path";
import { addressFor } from "../../control/address-for.js";
import { ControlError } from "../../control/errors.js";
import type { Invoke } from "../../control/types.js";
import type { Engine } from "../../engine/engine.js";
import type { RunEntry } from "../../engine/trace/entry.js";
import type { Namer } from "../../engine/trace/format-trace.js";
import type { Address } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import type { Endpoints, ListenOptions } from "../api/node.js";
import type { Warning } from "../api/outcomes.js";
import type { AccountReference } from "../api/values.js";
import { toAddress } from "../inputs/inputs.js";
import { refusalError } from "../outputs/outcomes.js";
import type { RunAccess, SavedRuns } from "./saved-runs.js";

const GOING_BACK: ReadonlySet<string> = new Set(["revert", "rollback", "reset"]);

/** All that differs between a node in this process and one in another. */
export interface Transport {
  readonly accounts: readonly { readonly address: Address; readonly seed?: string }[];
  readonly invoke: Invoke;
  /** Only in this process. */
  readonly engine?: Engine;
  /** Only in another. */
  readonly url?: string;
  listen(options: ListenOptions): Promise<Endpoints>;
  dump(file: string): Promise<void>;
  close(): Promise<void>;
}

/** What a node's accounts, contracts and methods share. */
export class Session {
  /** A public function leaves no trace to hold them. Going back in history forgets them. */
  readWarnings: Warning[] = [];
  private readonly names: Map<Address, string>;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly transport: Transport,
    readonly allowFailures = false,
    /** Without it, an error names the node's URL. */
    private readonly savedRuns?: SavedRuns,
  ) {
    this.names = new Map(transport.accounts.map(({ address }, index) => [address, `account ${index}`]));
  }

  get open(): Transport {
    if (this.closing) throw new DevnodeError("closed", "The node is closed");
    return this.transport;
  }

  readonly namer: Namer = (address) => this.names.get(address);

  /** Also takes a prefunded account's index. */
  readonly addressOf = (given: AccountReference | undefined): Address =>
    typeof given === "number" ? addressFor(this.transport, given) : toAddress(given);

  readonly optionalAddressOf = (given: AccountReference | undefined) =>
    given === undefined ? given : this.addressOf(given);

  /** A revert may give an address to another contract. */
  nameContract(address: Address, file: string | undefined): void {
    if (file) this.names.set(address, basename(file));
    else this.names.delete(address);
  }

  private nameContracts(files: Readonly<Record<Address, string>> | undefined): void {
    for (const address in files) if (!this.names.has(address)) this.nameContract(address, files[address]);
  }

  readonly invoke: Invoke = async (name, parameters) => {
    try {
      if (GOING_BACK.has(name) && !this.closing) this.savedRuns?.beforeLoss();
      const reply = await this.open.invoke(name, parameters);
      this.nameContracts(reply.files);
      return reply;
    } catch (error) {
      if (!(error instanceof DevnodeError)) throw error;
      const { explanation, ...details } = error instanceof ControlError ? error.details : {};
      this.nameContracts(details.files);
      // Made anew, so that the stack leads to the test's own line.
      throw explanation ? refusalError(explanation, details, this) : new DevnodeError(error.code, error.message);
    }
  };

  accessTo(run: RunEntry, failure: string): RunAccess | undefined {
    const { url } = this.transport;
    if (!this.savedRuns) return url === undefined ? undefined : { option: `--url ${url}` };
    return this.closing ? undefined : this.savedRuns.accessTo(run, failure);
  }

  close(): Promise<void> {
    if (!this.closing) this.savedRuns?.beforeLoss();
    this.closing ??= this.transport.close();
    return this.closing;
  }
}

/** Throws if a node that listens already does not do so as it is now asked to. */
export function endpointsOf({ url, walletUrl }: Endpoints, { port, wallet }: ListenOptions): Endpoints {
  const isOn = (given: string | undefined, wanted: unknown) =>
    !wanted || (given !== undefined && (wanted === true || Number(new URL(given).port || 80) === wanted));
  if (isOn(url, port) && isOn(walletUrl, wallet)) return walletUrl ? { url, walletUrl } : { url };
  const message = `The node listens already, at ${url} with ${walletUrl ? `its wallet at ${walletUrl}` : "no wallet"}`;
  throw new DevnodeError("already_listening", message);
}
