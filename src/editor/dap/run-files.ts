import { basename, resolve } from "node:path";
import { Source } from "@vscode/debugadapter";
import type { ReplaySource } from "../../engine/replay/views.js";
import { shortAddress } from "../../engine/trace/format-trace.js";
import { DevnodeError, isSystemError } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";

/** Editors change the ends of lines when they save, which moves no statement. */
const plain = (code: string) =>
  code
    .trimEnd()
    .split("\n")
    .map((line) => line.trimEnd())
    .join("\n");

function textAt(path: string): string | undefined {
  try {
    return plain(readTextFile(path));
  } catch (error) {
    if (error instanceof DevnodeError || isSystemError(error)) return undefined;
    throw error;
  }
}

/** Pairs the code that ran with the editor's files. A file counts only while it holds that very code. */
export class RunFiles {
  private readonly paths: (string | undefined)[];

  constructor(
    private readonly sources: readonly ReplaySource[],
    cwd: string,
  ) {
    this.paths = sources.map(({ file, code }) => {
      const path = file && resolve(cwd, file);
      return path && textAt(path) === plain(code) ? path : undefined;
    });
  }

  /** Code that is in no file is given by the adapter, under a reference that counts from 1. */
  sourceAt(index: number): Source {
    const { file, contract } = this.sources[index] as ReplaySource;
    const path = this.paths[index];
    return path
      ? new Source(basename(path), path)
      : new Source(file ? basename(file) : `${shortAddress(contract)}.exs`, undefined, index + 1);
  }

  /** -1 if the run has no such code. */
  indexOf({ path, sourceReference }: { path?: string; sourceReference?: number }): number {
    if (sourceReference) return sourceReference <= this.sources.length ? sourceReference - 1 : -1;
    const text = path === undefined ? path : textAt(path);
    const index = this.sources.findIndex(({ code }) => plain(code) === text);
    if (index >= 0) this.paths[index] = path;
    return index;
  }
}
