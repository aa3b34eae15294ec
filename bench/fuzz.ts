// How soon the fuzzer finds each planted bug, on one thread. docs/fuzzing.md gives the method.
// Usage: node bench/run.mjs fuzz [SEEDS] [PATTERN OF NAMES]
import { PLANTED_BUGS, untilFound } from "../test/fuzz/planted-bugs.js";
import { median, printTable } from "./measure.js";

const [seeds = "5", names = ""] = process.argv.slice(2);
const MOST_RUNS = 600;

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const rows = [];
for (const bug of PLANTED_BUGS.filter(({ name }) => new RegExp(names).test(name))) {
  const times: number[] = [];
  const lengths: number[] = [];
  for (let seed = 1; seed <= Number(seeds); seed++) {
    const start = processorSeconds();
    const onFound = () => times.push(processorSeconds() - start);
    const { findings } = await untilFound(bug, { seed, runs: MOST_RUNS, onFound });
    lengths.push(
      ...findings
        .filter(({ kind }) => kind === bug.kind)
        .slice(0, 1)
        .map(({ steps }) => steps.length),
    );
  }
  const spread = times.length > 0 ? [median(times), Math.max(...times)].map((time) => time.toFixed(1)) : ["", ""];
  const row = [
    bug.name,
    `${lengths.length} of ${seeds}`,
    ...spread,
    String(bug.steps),
    String(Math.max(0, ...lengths)),
  ];
  console.error(row.join("  "));
  rows.push(row);
}
printTable(["bug", "found", "median s", "worst s", "fewest steps", "most reported"], rows);
