import type { StoredTransaction } from "../chain/reader.js";
import type { ActionName, Invoke, ParametersOf } from "../control/types.js";
import type { Engine } from "../engine/engine.js";
import { addressAt, type ChainSeed } from "../engine/keys/keyring.js";
import type { Address } from "../protocol/address.js";
import { DevnodeError } from "../support/errors.js";
import { Turns } from "../support/turns.js";
import { seedBytes } from "../testing/set-up/named-chains.js";
import type { Transport } from "../testing/transport/session.js";
import { refusePublicSeed } from "./keys.js";
import { acceptedTransactions, type Sent, sentIn } from "./report.js";

/** One transaction to send, as the fork took it. */
export interface Step extends Sent {
  readonly signer: ChainSeed;
  readonly transaction: StoredTransaction;
  /** What contracts made of it, in their order. */
  readonly answers: readonly StoredTransaction[];
}

/** The chains that a step continues or calls. */
export const chainsOf = ({ transaction, answers }: Step): Address[] => [
  ...new Set([transaction, ...answers].flatMap(({ genesis, stamp }) => [genesis, ...stamp.recipients])),
];

/** What a network can tell too, or what changes no chain. */
const READS: ReadonlySet<string> = new Set<ActionName>([
  "info",
  "balance",
  "tx",
  "transaction",
  "unspent",
  "contract",
  "state",
  "read",
  "search",
  "trace",
  "activity",
  "schedule",
  "oracle_history",
  "match_code",
  "name_source",
]);

const cheat = (what: string) =>
  new DevnodeError("cheat_refused", `${what} is refused on a network. In the set-up, put it under \`if (!network)\`.`);

/** A fork that does only what a network can, and notes it as steps. */
export class Rehearsal {
  readonly steps: Step[] = [];
  /** What a set-up is run on. It writes no file and opens no port, since a fork's contracts give their seeds away. */
  readonly transport: Transport;
  private readonly turns = new Turns();
  private isTrying = false;

  constructor(
    private readonly fork: Transport & { readonly engine: Engine },
    private readonly origin: string,
  ) {
    this.transport = {
      accounts: [],
      invoke: ((name, parameters) => this.turns.take(() => this.invoke(name, parameters as object))) as Invoke,
      listen: () => Promise.reject(cheat("listen")),
      dump: () => Promise.reject(cheat("dump")),
      close: async () => {},
    };
  }

  /** Resolves when all that was asked has been done. */
  settled(): Promise<void> {
    return this.turns.take(() => {});
  }

  /** Does something that is no step, and undoes it. */
  async tryOut<Result>(work: () => Promise<Result>): Promise<Result> {
    const { id } = await this.fork.invoke("snapshot", {});
    this.isTrying = true;
    try {
      return await work();
    } finally {
      await this.settled();
      this.isTrying = false;
      await this.fork.invoke("revert", { id });
    }
  }

  private async invoke(name: ActionName, parameters: object): Promise<object> {
    const { invoke, engine } = this.fork;
    if (READS.has(name) || (name === "clock" && !(parameters as ParametersOf<"clock">).mode))
      return invoke(name, parameters as never);
    const signers = signersOf(name, parameters);
    for (const { seed } of signers) refusePublicSeed(seed, this.origin);
    const reply = await invoke(name, parameters as never);
    for (const sent of this.isTrying ? [] : await sentIn(reply, invoke)) {
      const stored = acceptedTransactions(sent.trace).map(({ address }) => engine.chains.transaction(address));
      const [transaction, ...answers] = stored as [StoredTransaction, ...StoredTransaction[]];
      const signer = signers.find((each) => addressAt(each, 0) === transaction.genesis) as ChainSeed;
      this.steps.push({ ...sent, signer, transaction, answers });
    }
    return reply;
  }
}

/** Who signs the transactions of an action. Throws for any that a network has no way to take. */
function signersOf(name: ActionName, parameters: object): ChainSeed[] {
  if (name !== "send" && name !== "deploy") throw cheat(name);
  const { seed, curve, contract_seed: own } = parameters as ParametersOf<"deploy">;
  if (seed === undefined) throw cheat("Impersonation");
  const payer = { seed: seedBytes(String(seed)), curve: curve as ChainSeed["curve"] };
  if (name === "send") return [payer];
  if (own !== undefined) return [payer, { seed: seedBytes(String(own)) }];
  throw new DevnodeError(
    "cheat_refused",
    "On a network, anyone could work out the seed that deploy() makes. Use contract().",
  );
}
