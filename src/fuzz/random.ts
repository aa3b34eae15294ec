/** Joins two 32-bit hashes into one. */
export function mix(hash: number, next: number): number {
  const joined = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) + Math.imul(next ^ 0x9e3779b9, 0xc2b2ae35);
  return Math.imul(joined ^ (joined >>> 13), 0x27d4eb2f) ^ (joined >>> 16);
}

export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

/** Ways to make something, each after its weight. One that has nothing to offer gives undefined. */
export type Choices<T> = readonly (readonly [weight: number, make: () => T | undefined])[];

/** Mulberry32. The same seeds give the same numbers on every machine. */
export class Random {
  private state: number;

  constructor(...seeds: number[]) {
    this.state = hashText(seeds.join(" "));
  }

  /** From 0, and below 1. */
  fraction(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** Both ends count. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<Items extends readonly [unknown, ...unknown[]]>(items: Items): Items[number];
  pick<T>(items: readonly T[]): T | undefined;
  pick<T>(items: readonly T[]): T | undefined {
    return items[this.below(items.length)];
  }

  /** An index below `length`, more often one of the last. */
  late(length: number): number {
    let back = 0;
    while (this.chance(0.5)) back++;
    return back < length && this.chance(0.75) ? length - 1 - back : this.below(length);
  }

  pickLate<T>(items: readonly T[]): T | undefined {
    return items[this.late(items.length)];
  }

  weighted<T>(items: readonly T[], weightOf: (item: T) => number): T | undefined {
    const weights = items.map(weightOf);
    let left = this.fraction() * weights.reduce((sum, weight) => sum + weight, 0);
    for (let at = 0; at < weights.length; at++) {
      left -= weights[at] as number;
      if (left < 0) return items[at];
    }
    return undefined;
  }

  /** Heavier items tend to come first. */
  order<T>(items: readonly T[], weightOf: (item: T) => number = () => 1): T[] {
    return items
      .map((item) => ({ item, rank: -Math.log(1 - this.fraction()) / weightOf(item) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
  }

  /** At least one choice must always have something to offer. */
  choose<T>(choices: Choices<T>): T {
    for (;;) {
      const made = this.weighted(choices, ([weight]) => weight)?.[1]();
      if (made !== undefined) return made;
    }
  }
}
