import { basename, parse } from "node:path";
import { type Address, isAddress, parseAddress } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { toFileName } from "../../testing/inputs/inputs.js";
import { remoteTransport } from "../../testing/transport/remote-transport.js";
import { Session } from "../../testing/transport/session.js";

export interface ClientOptions {
  readonly url: string;
  readonly json?: boolean;
}

/** How many of the latest contracts are known by their files. */
const NAMED_CONTRACTS = 1000;

/** Also what was meant as one and is mistyped, so that the error says what an address is. */
export const looksLikeAddress = (text: string) => /^\s*(0x)?[0-9a-f]{20,}\s*$/i.test(text) || isAddress(text);

export class RunningNode extends Session {
  private files: { readonly address: Address; readonly file: string }[] = [];

  /** Failures come back in results, for a command to print. */
  static async at(url: string): Promise<RunningNode> {
    const node = new RunningNode(await remoteTransport(url), true);
    const { contracts } = await node.invoke("contracts", { limit: NAMED_CONTRACTS });
    node.files = contracts.flatMap(({ address, file }) => (file ? { address, file } : []));
    for (const { address, file } of node.files) node.nameContract(address, file);
    return node;
  }

  /** An address, an account's index, or the latest deployment of a file: by its path, or by its name if no other file has that. */
  contractNamed(given: string): Address {
    if (looksLikeAddress(given)) return parseAddress(given);
    if (/^\d{1,15}$/.test(given)) return this.addressOf(Number(given));
    const exact = this.files.find(({ file }) => file === toFileName(given));
    const alike = this.files.filter(({ file }) => given === basename(file) || given === parse(file).name);
    const paths = [...new Set(alike.map(({ file }) => file))];
    const found = exact ?? (paths.length === 1 ? alike[0] : undefined);
    if (found) return found.address;
    if (paths.length > 1) throw new DevnodeError("ambiguous_contract", `"${given}" may be ${paths.join(" or ")}`);
    const suggestion = didYouMean(
      given,
      this.files.flatMap(({ file }) => [file, basename(file)]),
    );
    const message = `"${given}" is neither an address nor a file that was deployed since the node started.`;
    throw new DevnodeError("no_contract", message + suggestion);
  }
}
