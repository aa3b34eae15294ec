import type { StoredTransaction } from "../chain/reader.js";
import { transactionToJson } from "../chain/transaction-json.js";
import { keyAt, seedOf, seedOwnershipOf } from "../engine/keys/keyring.js";
import { stopwatch } from "../engine/workspace/clock.js";
import type { UpstreamTransaction } from "../network/answer-shapes.js";
import type { ChainEnd, LiveNetwork } from "../network/live-network.js";
import type { Address } from "../protocol/address.js";
import { formatAmount } from "../protocol/amount.js";
import { ownershipOf } from "../protocol/crypto/encryption.js";
import { sdkOriginKey, signTransaction } from "../protocol/transaction/sign-transaction.js";
import type { Transaction } from "../protocol/transaction/transaction.js";
import { DevnodeError } from "../support/errors.js";
import type { Hex } from "../support/hex.js";
import { sleep } from "../support/timers.js";
import { differenceOf } from "./compare-answer.js";
import { chainsOf, type Step } from "./rehearsal.js";

const FIRST_PAUSE_MS = 50;
const MAX_PAUSE_MS = 1000;

export interface Sending {
  readonly network: LiveNetwork;
  /** The key that a contract's seed is encrypted for. */
  readonly storageKey: Hex;
  /** For each confirmation, and for each answer. */
  readonly timeLimitSeconds: number;
  nameOf(genesis: Address): string;
  progress(line: string): void;
}

const differs = (how: string) => new DevnodeError("network_differs", `The network differs from the rehearsal: ${how}`);

/** Looks until there is something to give, or the time is up. */
export async function waitFor<T>(look: () => Promise<T | undefined | false>, seconds: number): Promise<T | undefined> {
  const start = stopwatch();
  for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(2 * pauseMs, MAX_PAUSE_MS)) {
    const found = await look();
    if (found) return found;
    if (stopwatch() - start >= 1000 * seconds) return undefined;
    await sleep(pauseMs);
  }
}

/** Sends a rehearsal's steps one by one, for as long as the network does as the fork did. */
export class StepSender {
  /** With the fees that the network took. */
  readonly confirmed: Step[] = [];
  /** One that has left this machine, and whose fate is not known. */
  unconfirmed?: Step;
  /** How many steps have had all their answers. */
  finished = 0;
  /** Where each chain must end now. */
  private readonly ends = new Map<Address, ChainEnd>();
  /** The address that each answer of the rehearsal has on the network. */
  private readonly addresses = new Map<Address, Address>();

  constructor(private readonly sending: Sending) {}

  /** `lengths` are those that the chains had when the rehearsal began. */
  async sendAll(steps: readonly Step[], lengths: ReadonlyMap<Address, number>): Promise<void> {
    for (const [genesis, length] of lengths) await this.requireLength(genesis, length);
    for (const [at, step] of steps.entries()) {
      if (at > 0) for (const genesis of chainsOf(step)) await this.requireLength(genesis, this.endOf(genesis).length);
      await this.send(step, `${at + 1}/${steps.length}`, steps[at + 1]);
      this.finished++;
    }
  }

  private endOf(genesis: Address): ChainEnd {
    return this.ends.get(genesis) as ChainEnd;
  }

  private async requireLength(genesis: Address, length: number): Promise<void> {
    const { network, nameOf, timeLimitSeconds } = this.sending;
    let end = await network.endOf(genesis);
    // A node may list a transaction before it counts it.
    const catchUp = async () => {
      end = await network.endOf(genesis);
      return end.length >= length;
    };
    if (end.length < length && this.ends.has(genesis)) await waitFor(catchUp, timeLimitSeconds);
    if (end.length !== length)
      throw differs(`the chain of ${nameOf(genesis)} is at transaction ${end.length}, and was at ${length}`);
    this.ends.set(genesis, end);
  }

  private async wait<T>(what: string, look: () => Promise<T | undefined | false>): Promise<T> {
    const { timeLimitSeconds } = this.sending;
    const found = await waitFor(look, timeLimitSeconds);
    if (found !== undefined) return found;
    throw new DevnodeError("timed_out", `${what} did not come within ${timeLimitSeconds} seconds. It may come yet.`);
  }

  private async send(step: Step, count: string, next: Step | undefined): Promise<void> {
    const { network, nameOf, progress, storageKey } = this.sending;
    const { genesis, position, stamp } = step.transaction;
    const transaction = signed(step, storageKey);
    const { address, type } = transaction;
    const funded = stamp.movements.find(({ to, token }) => !token && to === next?.transaction.genesis)?.to;
    const held = funded && (await network.ucoOf(funded));
    progress(`[${count}] Sending ${type} ${address} from ${nameOf(genesis)}`);
    this.unconfirmed = step;
    const listener = await network.submit(transactionToJson(transaction));
    const signature = await this.wait(`The confirmation of ${address}`, async () => {
      const found = await network.signatureAt(address);
      if (found || listener.reason === undefined) return found;
      this.unconfirmed = undefined;
      throw differs(`it refuses ${address}: ${listener.reason}`);
    }).finally(listener.close);
    if (signature !== transaction.signatures.previousSignature) {
      this.unconfirmed = undefined;
      throw differs(`another transaction has taken the place of ${address}`);
    }
    const { stamp: confirmed } = await this.wait(address, () => network.after(genesis, this.endOf(genesis).address));
    this.unconfirmed = undefined;
    this.confirmed.push({ ...step, fee: confirmed.fee });
    this.ends.set(genesis, { address, length: position });
    progress(`[${count}] Confirmed`);
    if (confirmed.fee > stamp.fee)
      throw differs(
        `it took a fee of ${formatAmount(confirmed.fee)} UCO for ${address}, not ${formatAmount(stamp.fee)}`,
      );
    for (const answer of step.answers) {
      const name = nameOf(answer.genesis);
      progress(`[${count}] Waiting for the answer of ${name}`);
      const look = () => network.after(answer.genesis, this.endOf(answer.genesis).address);
      this.accept(answer, await this.wait(`The answer of ${name}`, look));
    }
    if (funded && funded !== genesis)
      await this.wait(`The UCO for ${nameOf(funded)}`, async () => (await network.ucoOf(funded)) !== held);
  }

  private accept(expected: StoredTransaction, found: UpstreamTransaction): void {
    const { address } = found.transaction;
    this.addresses.set(expected.address, address);
    this.ends.set(expected.genesis, { address, length: expected.position });
    const difference = differenceOf(expected, found, this.addresses);
    if (difference) throw differs(`${this.sending.nameOf(expected.genesis)} answers with ${address}, ${difference}`);
  }
}

/** On the fork a contract's seed is encrypted for devnode's own key, which is public. It must never leave so. */
function signed({ signer, transaction }: Step, storageKey: Hex): Transaction {
  const { type, version, data, position } = transaction;
  const secret = seedOf(transaction)?.equals(signer.seed) && seedOwnershipOf(transaction)?.secret;
  const ownerships = data.ownerships.map((each) =>
    each.secret === secret ? ownershipOf(signer.seed, storageKey) : each,
  );
  const keys = { previous: keyAt(signer, position - 1), nextPublicKey: keyAt(signer, position).publicKey };
  return signTransaction({ type, version, data: { ...data, ownerships } }, { ...keys, origin: sdkOriginKey() });
}
