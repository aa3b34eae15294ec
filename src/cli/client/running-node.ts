import type { Address } from "../../protocol/address.js";
import { contractNamed, type NamedContract, namedContracts } from "../../testing/inputs/contract-named.js";
import { remoteTransport } from "../../testing/transport/remote-transport.js";
import { Session, type Transport } from "../../testing/transport/session.js";

export interface ClientOptions {
  readonly url: string;
  readonly json?: boolean;
}

export class RunningNode extends Session {
  private contracts: NamedContract[] = [];

  static async at(url: string): Promise<RunningNode> {
    return RunningNode.over(await remoteTransport(url));
  }

  /** Failures come back in results, for a command to print. */
  static async over(transport: Transport): Promise<RunningNode> {
    const node = new RunningNode(transport, true);
    node.contracts = await namedContracts(node.invoke);
    for (const { address, file } of node.contracts) node.nameContract(address, file);
    return node;
  }

  /** Also takes an account's index. */
  contractNamed(given: string): Address {
    return /^\d{1,15}$/.test(given)
      ? this.addressOf(Number(given))
      : contractNamed(given, this.contracts, this.open.accounts[0]?.seed);
  }
}
