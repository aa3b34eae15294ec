import type { StoredTransaction } from "../chain/reader.js";
import { transactionToJson } from "../chain/transaction-json.js";
import type { ActionName, Invoke, ParametersOf } from "../control/types.js";
import type { Engine } from "../engine/engine.js";
import { addressAt, type ChainSeed, standInSeed } from "../engine/keys/keyring.js";
import type { Trace } from "../engine/trace/entry.js";
import { isDevnode } from "../engine/workspace/fork-options.js";
import type { LiveNetwork } from "../network/live-network.js";
import type { Address } from "../protocol/address.js";
import { formatAmount } from "../protocol/amount.js";
import { printJson } from "../protocol/value/print-json.js";
import { DevnodeError } from "../support/errors.js";
import { Turns } from "../support/turns.js";
import { seedBytes } from "../testing/set-up/named-chains.js";
import type { Transport } from "../testing/transport/session.js";
import { estimateFee } from "./estimate.js";
import { refusePublicSeed } from "./keys.js";
import { acceptedTransactions, type Sent, tracesIn } from "./report.js";

/** One transaction to send, as the fork took it. */
export interface Step extends Sent {
  readonly signer: ChainSeed;
  readonly transaction: StoredTransaction;
  /** What contracts made of it, in their order. */
  readonly answers: readonly StoredTransaction[];
}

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
  new DevnodeError("cheat_refused", `A network has no ${what}. In the set-up, put it under \`if (!network)\`.`);

function signerOf(seed: unknown, curve?: unknown): ChainSeed {
  return { seed: seedBytes(String(seed)), curve: curve as ChainSeed["curve"] };
}

/**
 * A fork that does only what a network can, and notes it as steps. The fork takes no fees itself: each sender is charged
 * the network's estimate, so that the steps are the very transactions that the network needs.
 */
export class Rehearsal {
  readonly steps: Step[] = [];
  /** What a set-up is run on. It writes no file and opens no port, since a fork's contracts give their seeds away. */
  readonly transport: Transport;
  /** Set once the fork holds a transaction that is no step. A set-up that catches the error has failed all the same. */
  broken?: { readonly error: unknown };
  private readonly turns = new Turns();
  private isTrying = false;

  constructor(
    private readonly fork: Transport & { readonly engine: Engine },
    private readonly network: LiveNetwork,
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
    const isRead = READS.has(name) || (name === "clock" && !(parameters as ParametersOf<"clock">).mode);
    if (isRead || (this.isTrying && (name === "send" || name === "deploy")))
      return this.fork.invoke(name, parameters as never);
    if (name !== "send" && name !== "deploy")
      throw cheat(name === "new_tx" ? "place here for a signed transaction" : name);
    const { seed, curve } = parameters as ParametersOf<"send">;
    if (seed === undefined) throw cheat("impersonation");
    const payer = signerOf(seed, curve);
    refusePublicSeed(payer.seed, this.origin);
    return name === "send" ? this.send(payer, parameters) : this.deploy(payer, parameters);
  }

  private async send(payer: ChainSeed, parameters: ParametersOf<"send">) {
    const reply = await this.fork.invoke("send", parameters);
    await this.note(payer, reply.trace);
    return reply;
  }

  /** Its fee is known only once it has been made, and the funding before it must cover that. */
  private async deploy(payer: ChainSeed, parameters: ParametersOf<"deploy">) {
    const { invoke } = this.fork;
    if (parameters.contract_seed === undefined)
      throw new DevnodeError(
        "cheat_refused",
        "On a network, anyone could work out the seed that deploy() makes. Use contract().",
      );
    const owner = signerOf(parameters.contract_seed);
    refusePublicSeed(owner.seed, this.origin);
    const { id } = await invoke("snapshot", {});
    let reply = await invoke("deploy", parameters);
    const fee = await this.feeOf(reply.trace);
    const amount = BigInt((parameters.amount as bigint | undefined) ?? 0);
    const { balance } = await invoke("balance", { account: reply.contract });
    if (reply.funding || balance < amount + fee) {
      await invoke("revert", { id });
      // The price may move. What the contract is to hold is a margin too.
      reply = await invoke("deploy", { ...parameters, amount: fee + (amount > fee / 4n ? amount : fee / 4n) });
    }
    const traces = await tracesIn(reply, invoke);
    if (reply.funding) await this.note(payer, traces[0] as Trace);
    await this.note(owner, reply.trace, fee);
    return reply;
  }

  private transactionsIn(trace: Trace) {
    const stored = acceptedTransactions(trace).map(({ address }) => this.fork.engine.chains.transaction(address));
    return stored as [StoredTransaction, ...StoredTransaction[]];
  }

  /** The real node charges a caller for the answers too. */
  private async feeOf(trace: Trace): Promise<bigint> {
    const all = this.transactionsIn(trace);
    const charged = isDevnode(this.fork.engine.fork?.point.storageKey) ? all.slice(0, 1) : all;
    const fees = await Promise.all(charged.map((each) => estimateFee(this.network, each)));
    return fees.reduce((sum, fee) => sum + fee);
  }

  private async note(signer: ChainSeed, trace: Trace, known?: bigint): Promise<void> {
    const { invoke } = this.fork;
    const [transaction, ...answers] = this.transactionsIn(trace);
    try {
      this.refuseStandIns(transaction);
      const fee = known ?? (await this.feeOf(trace));
      const { address, balance } = await invoke("balance", { account: transaction.genesis });
      if (balance < fee) {
        const message = `${address} is left with ${formatAmount(balance)} UCO, and cannot pay a fee of about ${formatAmount(fee)}`;
        throw new DevnodeError("insufficient_funds", message);
      }
      await invoke("set_balance", { address, amount: balance - fee });
      this.steps.push({ signer, transaction, answers, trace, fee });
    } catch (error) {
      this.broken ??= { error };
      throw error;
    }
  }

  /** A fork continues a network's contract under other addresses than the network will. */
  private refuseStandIns(transaction: StoredTransaction): void {
    const text = printJson(transactionToJson(transaction).data).toUpperCase();
    const isStandIn = ({ genesis, position, address }: StoredTransaction): boolean =>
      address === addressAt({ seed: standInSeed(genesis) }, position);
    const used: Address | undefined = this.steps
      .flatMap(({ answers }) => answers)
      .find((answer) => text.includes(answer.address) && isStandIn(answer))?.address;
    if (!used) return;
    const message = `A transaction names ${used}, which a contract's answer has only on the fork. Use addressOf(name, index), or send that step in a later run.`;
    throw new DevnodeError("address_only_on_fork", message);
  }
}
