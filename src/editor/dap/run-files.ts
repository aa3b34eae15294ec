import { realpathSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { ReplaySource } from "../../engine/replay/views.js";
import { type Namer, shortAddress } from "../../engine/trace/format-trace.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import { DevnodeError, isSystemError } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";

/** Editors change the ends of lines when they save, which moves no statement. */
const plain = (code: string) =>
  code
    .trimEnd()
    .split("\n")
    .map((line) => line.trimEnd())
    .join("\n");

/** An editor keeps a copy's breakpoints for later runs, where they must not land in other code. */
const referenceTo = (code: string) => 1 + Number.parseInt(sha256Hex(code).slice(0, 7), 16);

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
    this.paths = sources.map(({ file }) => file && resolve(cwd, file));
  }

  readonly namer: Namer = (address) => {
    const file = this.sources.find(({ contract }) => contract === address)?.file;
    return file && basename(file);
  };

  /** Code that is in no file is given by the adapter, under a reference. */
  sourceAt(index: number): Dap.Source {
    const { file, contract, code } = this.sources[index] as ReplaySource;
    const path = this.pathOf(index);
    if (path) return { name: basename(path), path };
    const name = file ? basename(file) : `${shortAddress(contract)}.exs`;
    return { name, sourceReference: referenceTo(code), origin: "the code as it ran" };
  }

  /** -1 if the run has no such code. A file with the same code stands in only for one that was not found. */
  indexOf({ path, sourceReference }: Pick<Dap.Source, "path" | "sourceReference">): number {
    if (sourceReference) return this.sources.findIndex(({ code }) => referenceTo(code) === sourceReference);
    const text = path && textAt(path);
    const index = this.sources.findIndex(({ code }, at) => {
      if (!path || plain(code) !== text) return false;
      const own = this.pathOf(at);
      return own === undefined || realpathSync.native(own) === realpathSync.native(path);
    });
    if (index >= 0) this.paths[index] = path;
    return index;
  }

  private pathOf(index: number): string | undefined {
    const path = this.paths[index];
    return path && textAt(path) === plain((this.sources[index] as ReplaySource).code) ? path : undefined;
  }
}
