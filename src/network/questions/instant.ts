import type { Address } from "../../protocol/address.js";
import type { OutputOf } from "../../support/fields/shape.js";
import { boolean, integer, list, object, text } from "../../support/fields/shapes.js";
import * as a from "../answer-shapes.js";
import { type Asker, dataIn, kept } from "./question.js";

const chainAt = object({
  exists: boolean,
  length: integer(0).map(Number),
  last: a.address.nullable(),
  inputs: list(kept(a.output)),
  state: text,
});

const sources = list(object({ from: a.address.nullable(), timestamp: a.seconds.nullable() }));
const ancestry = object({
  previousAddress: a.address,
  validationStamp: object({ timestamp: a.seconds, ledgerOperations: object({ consumedInputs: sources }) }),
});

/** Where a network's history is cut: at the end of a second, or within it, just before a transaction. */
export class Instant {
  private readonly following = new Map<Address, boolean>();

  /** `time` is in Unix seconds. */
  constructor(
    readonly time: number,
    readonly before: Address | undefined,
    private isDevnode: boolean,
  ) {}

  /** What only a devnode can tell: it knows the order within a second, a state's exact keys, and what cheats did. */
  async exactly(asker: Asker, address: Address): Promise<OutputOf<typeof chainAt> | null> {
    if (!this.isDevnode) return null;
    const cut = this.before ? `before=${this.before}` : `time=${this.time}`;
    const found = await asker.control(`/chain_at?address=${address}&${cut}`, chainAt, "inputs");
    this.isDevnode &&= found !== null;
    return found;
  }

  /** Whether only the order within the instant's second could tell if something of this time is in. */
  splits(time: number): boolean {
    return this.before !== undefined && time === this.time;
  }

  /** Whether a transaction, or an output from it, is in. Of the split second, all is that does not follow from the cut. */
  async includes(asker: Asker, address: Address, time: number): Promise<boolean> {
    if (!this.splits(time)) return time <= this.time;
    const exact = await this.exactly(asker, address);
    return exact ? exact.exists : !(await this.follows(asker, address));
  }

  private async follows(asker: Asker, address: Address): Promise<boolean> {
    const known = address === this.before || this.following.get(address);
    if (known !== undefined) return known;
    const { transaction } = await asker.query(
      `transaction(address: "${address}") { previousAddress
        validationStamp { timestamp ledgerOperations { consumedInputs { from timestamp } } } }`,
      dataIn(object({ transaction: ancestry.nullable() }), /not.exists/i),
    );
    let follows = false;
    if (transaction?.validationStamp.timestamp === this.time) {
      const inputs = transaction.validationStamp.ledgerOperations.consumedInputs;
      const parents = inputs.flatMap(({ from, timestamp }) => (from && timestamp === this.time ? from : []));
      for (const parent of new Set([...parents, transaction.previousAddress]))
        follows ||= parent !== address && (await this.follows(asker, parent));
    }
    this.following.set(address, follows);
    return follows;
  }
}
