import { cpus } from "node:os";

const library = new URL(process.env.BENCH_LIBRARY ?? "../../dist/testing/index.js", import.meta.url).href;
/** Of the built package, or of the one in `BENCH_LIBRARY`. */
export const { createDevNode } = (await import(library)) as typeof import("../src/testing/index.js");

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] as number;
}

/** Milliseconds. */
export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Milliseconds, of all the process's threads. */
export async function processorTime(work: () => unknown): Promise<number> {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

/** Gives one sample, in milliseconds. */
export type Probe = () => Promise<number>;

/**
 * The median of each probe. They take turns in batches, so that a slow moment of the machine falls on all alike.
 * Every other round goes backwards, since a batch is slower after a long one. The first `warmUp` rounds are not counted.
 */
export async function medians<Name extends string>(
  probes: Record<Name, Probe>,
  { rounds, batch, warmUp }: { rounds: number; batch: number; warmUp: number },
): Promise<Record<Name, number>> {
  const runs = Object.entries<Probe>(probes).map(([name, probe]) => ({ name, probe, samples: [] as number[] }));
  for (let round = -warmUp; round < rounds; round++) {
    for (const { probe, samples } of round % 2 === 0 ? runs : runs.toReversed()) {
      for (let taken = 0; taken < batch; taken++) {
        const sample = await probe();
        if (round >= 0) samples.push(sample);
      }
    }
  }
  return Object.fromEntries(runs.map(({ name, samples }) => [name, median(samples)])) as Record<Name, number>;
}

export function printTable(heading: readonly string[], rows: readonly (readonly string[])[]): void {
  console.log(`\nNode.js ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}\n`);
  for (const row of [heading, heading.map(() => "---"), ...rows]) console.log(`| ${row.join(" | ")} |`);
}

export const milliseconds = (value: number) => `${value < 1000 ? value.toPrecision(3) : Math.round(value)} ms`;
