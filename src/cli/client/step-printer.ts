import { basename } from "node:path";
import type { Step } from "../../engine/replay/views.js";
import { formatChange } from "../../engine/trace/format-changes.js";
import { shortAddress } from "../../engine/trace/format-trace.js";
import { inspectValue } from "../../protocol/value/inspect-value.js";

const MAX_INDENT = 12;
/** As long as a step's `assigned` values, so that the two compare. */
const MAX_VALUE = 200;

/** Spells steps in their order: a heading where the function changes, each statement, and what it changed. */
export class StepPrinter {
  /** What the reader has seen of each open call's variables, by depth. */
  private calls: { readonly heading: string; readonly values: Map<string, string> }[] = [];
  private last: Step | undefined;

  constructor(private readonly logs: readonly { readonly step: number; readonly message: string }[]) {}

  linesOf(step: Step): string[] {
    const { depth, line, text, assigned, changes, index } = step;
    const indent = "  ".repeat(Math.min(depth, MAX_INDENT));
    const heading = `${step.function} (${step.file ? basename(step.file) : shortAddress(step.contract)})`;
    const isNext = this.last?.index === index - 1;
    this.calls = isNext ? this.calls.slice(0, depth + 1) : [];
    const isNewCall = this.calls[depth]?.heading !== heading;
    if (isNewCall) this.calls[depth] = { heading, values: new Map() };
    const { values } = this.calls[depth] as (typeof this.calls)[number];
    // Arguments and a loop's variable are set by no statement.
    const given = step.variables.entries().flatMap(([key, value]) => {
      const name = String(key);
      const spelled = step.cut?.includes(name) ? String(value) : inspectValue(value, MAX_VALUE);
      return values.get(name) === spelled ? [] : [{ name, value: spelled }];
    });
    for (const { name, value } of [...given, ...assigned]) values.set(name, value);
    const effects = [
      ...assigned.map(({ name, value }) => `${name} = ${value}`),
      ...changes.map(formatChange),
      ...this.logs.filter((log) => log.step === index).map(({ message }) => `log: ${message.replaceAll("\n", "\\n")}`),
    ];
    const lines = [
      ...(isNewCall || this.last?.depth !== depth ? [heading] : []),
      ...given.map(({ name, value }) => `     |   ${name} = ${value}`),
      `${String(line).padStart(4)} | ${text}`,
      ...effects.map((effect) => `     |   → ${effect}`),
    ];
    this.last = step;
    return lines.map((each) => indent + each);
  }
}
