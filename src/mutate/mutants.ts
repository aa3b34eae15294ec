import { checkScript } from "../language/check-script.js";
import { parse } from "../language/syntax/parse.js";
import { Source } from "../language/syntax/source.js";
import type { Node } from "../language/syntax/tree.js";
import { asContract } from "../language/template/fragment.js";
import { findUses } from "../language/template/placeholders.js";
import { InvalidContract } from "../protocol/contract/failure.js";
import { applyChange, type Change, changesIn } from "./changes.js";
import { readExcuses } from "./excuses.js";

/** As mutation-testing-report-schema names them. */
export type Status = "Pending" | "Killed" | "Timeout" | "Survived" | "NoCoverage" | "Ignored" | "CompileError";

export interface Mutant extends Change {
  readonly id: number;
  status: Status;
  reason?: string;
}

export interface Script {
  readonly file: string;
  readonly source: string;
}

export interface MutatedFile extends Script {
  /** Otherwise it is a part of another contract, or no contract, and only a deployment can tell. */
  readonly standsAlone: boolean;
  readonly mutants: readonly Mutant[];
}

function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InvalidContract) return undefined;
    throw error;
  }
}

/** Undefined if it is refused. */
function versionOf(text: string, strict = false): number | undefined {
  const placeholders = findUses(text).map(({ name }) => name);
  return unlessInvalid(() => checkScript(new Source(asContract(text)), { placeholders, strict }).version);
}

function treeOf(source: string): Node {
  try {
    return parse(source);
  } catch {
    // A placeholder may stand where only a name parses, as in `fun @NAME()`.
    return parse(
      findUses(source).reduce((text, { start }) => `${text.slice(0, start)}x${text.slice(start + 1)}`, source),
    );
  }
}

/** The changes that could be deployed, numbered through all the files. A file that does not parse has none. */
export function findMutants(scripts: readonly Script[]): MutatedFile[] {
  let id = 0;
  return scripts.map(({ file, source }) => {
    const version = versionOf(source);
    const isPortable = versionOf(source, true) !== undefined;
    const compiles = (change: Change) => versionOf(applyChange(source, change), isPortable) === version;
    const excuseFor = readExcuses(source, file);
    const mutants = (unlessInvalid(() => changesIn(source, treeOf(source), version === 0)) ?? [])
      .filter((change) => source.slice(change.start, change.end) !== change.replacement)
      .filter((change) => version === undefined || compiles(change))
      .map((change): Mutant => {
        const reason = excuseFor(change);
        return { ...change, id: ++id, status: reason === undefined ? "Pending" : "Ignored", reason };
      });
    return { file, source, standsAlone: version !== undefined, mutants };
  });
}
