import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { scriptsIn } from "../../testing/set-up/set-up-files.js";
import { asJson, print, remark } from "../client/printing.js";
import { RunningNode } from "../client/running-node.js";

interface CoverageOptions {
  readonly url: string;
  readonly format: "table" | "lcov" | "json";
  readonly output?: string;
  /** Scripts, templates, folders of them, or set-up modules. */
  readonly sources?: readonly string[];
  readonly include?: readonly string[];
  readonly clear?: boolean;
  readonly on?: boolean;
  readonly off?: boolean;
}

function save(file: string, text: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  } catch (error) {
    throw new DevnodeError("storage_failure", `Cannot write ${file}: ${messageOf(error)}`);
  }
  remark(`Wrote ${file}`);
}

export async function coverage(name: string | undefined, options: CoverageOptions) {
  const { url, format, output, sources = [], include = [], clear, on, off } = options;
  if (name !== undefined && (clear || on || off))
    throw new DevnodeError("invalid_parameter", "--clear, --on and --off act on all contracts, so name none");
  const node = await RunningNode.at(url);
  for (const script of await scriptsIn(sources)) await node.invoke("name_source", script);
  if (on || off) {
    const { enabled } = await node.invoke("coverage", { enabled: !off, clear });
    return print(`Coverage is ${enabled ? "on" : "off"}`);
  }
  const contract = name && node.contractNamed(name);
  const report = await node.invoke("coverage", { contract, include: await scriptsIn(include) });
  if (!report.enabled && report.sources.every(({ contracts }) => contracts.length === 0))
    throw new DevnodeError("coverage_off", "Coverage is off. Run `devnode coverage --on`, or start with --coverage.");
  const text = format === "json" ? `${asJson(report.sources)}\n` : report[format];
  if (output === undefined) print(text);
  else save(output, text);
  // Only now, so that a report that could not be written is not lost.
  if (clear) await node.invoke("coverage", { clear });
}
