import type { Address } from "../protocol/address.js";

type Neighbours = (from: Address, order: "ASC" | "DESC") => readonly { readonly address: Address }[];

/** Which address is at which position of a forked chain. The network tells no position, so both ends are walked from. */
export class ChainHistory {
  /** From the genesis, at position 0, onwards. */
  private readonly early: Address[];
  /** From the last transaction backwards. */
  private readonly late: Address[];
  private readonly positions = new Map<Address, number>();

  constructor(
    genesis: Address,
    last: Address,
    private readonly length: number,
    private readonly neighbours: Neighbours,
  ) {
    [this.early, this.late] = [[genesis], [last]];
    this.positions.set(last, length);
  }

  addressAt(position: number): Address {
    for (;;) {
      const address = this.early[position] ?? this.late[this.length - position];
      if (address) return address;
      this.walk(position - this.early.length < this.length - position - this.late.length ? "ASC" : "DESC");
    }
  }

  /** 0 if the chain turns out not to hold it. */
  positionOf(address: Address): number {
    while (!this.positions.has(address) && this.early.length + this.late.length <= this.length) {
      this.walk(this.early.length <= this.late.length ? "ASC" : "DESC");
    }
    return this.positions.get(address) ?? 0;
  }

  private walk(order: "ASC" | "DESC"): void {
    const known = order === "ASC" ? this.early : this.late;
    for (const { address } of this.neighbours(known.at(-1) as Address, order)) {
      this.positions.set(address, order === "ASC" ? known.length : this.length - known.length);
      known.push(address);
    }
  }
}
