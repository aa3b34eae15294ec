import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_DATA_DIR, PAGE_SIZE, replaceFile } from "../../chain/store/database-file.js";
import type { Store } from "../../chain/store/store.js";
import type { Engine } from "../../engine/engine.js";
import type { RunEntry } from "../../engine/trace/entry.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import { DevnodeError, isSystemError } from "../../support/errors.js";

/** Relative, and with names that follow from the run, so that an error's message is the same on every node. */
const FOLDER = `${DEFAULT_DATA_DIR}/runs`;
const SAVED_RUN = /runs[\\/][0-9a-f]{12}\.devnode$/;
const MAX_FILES = 20;
const MAX_NAMED_CONTRACTS = 200;
/** A larger chain is not copied only because an error might yet be reported. */
const MAX_HELD_BYTES = 8 * 1024 * 1024;
const SOURCES = "sources";

/** How `devnode debug` gets at a run. */
export interface RunAccess {
  /** Names the node or the file. */
  readonly option: string;
  /** Writes that file, once it is known that somebody will read the option. */
  readonly save?: () => void;
}

type NamedSource = readonly [source: string, file: string];

/** The chain as errors since the last revert need it. Only those errors refer to it, so it goes when they do. */
interface Held {
  isPast?: boolean;
  open?: () => Store;
}

function write(file: string, writeDraft: (draft: string) => void): void {
  try {
    replaceFile(file, writeDraft);
    const aged = readdirSync(FOLDER)
      .map((name) => join(FOLDER, name))
      .filter((each) => SAVED_RUN.test(each))
      .map((each) => ({ each, time: statSync(each).mtimeMs }));
    for (const { each } of aged.sort((a, b) => b.time - a.time).slice(MAX_FILES)) rmSync(each, { force: true });
  } catch (error) {
    // The test's own failure matters more. `devnode debug` says what a missing file means.
    if (!(error instanceof DevnodeError || isSystemError(error))) throw error;
  }
}

function writeChain(file: string, copy: Store, { coverage: { sources } }: Engine, run: RunEntry): void {
  try {
    const { transactions } = copy;
    const heads = transactions.contracts(MAX_NAMED_CONTRACTS).map(({ genesis }) => transactions.head(genesis));
    const codes = [transactions.byAddress(run.address), ...heads].flatMap((each) => each?.data.code || []);
    const named = codes.flatMap((code): NamedSource[] => {
      const [template, from] = [sources.templateOf(code), sources.fileOf(code)];
      return template || from ? [[template ?? code, from ?? ""]] : [];
    });
    copy.setMeta(SOURCES, [...new Map(named)]);
    write(file, (draft) => copy.copyTo(draft));
  } finally {
    copy.close();
  }
}

/** Tells a node that starts from a saved run which files and templates its contracts came from. */
export function recallSources({ store, coverage }: Engine): void {
  for (const [source, file] of store.meta<NamedSource[]>(SOURCES) ?? []) coverage.nameSource(source, file);
}

/** The URL that a saved run holds in place of a chain, if it does. Throws for a run that was not saved. */
export function urlSavedIn(file: string): string | undefined {
  if (!SAVED_RUN.test(file)) return undefined;
  if (existsSync(file)) return statSync(file).size < PAGE_SIZE ? readFileSync(file, "utf8") : undefined;
  throw new DevnodeError(
    "file_not_found",
    `There is no file ${file}. A run is saved under the test's working folder when its error is printed with its stack, and the latest ${MAX_FILES} are kept. To save that of every error, run the test again with DEVNODE_SAVE_RUNS=1. If its node still runs, give --url in place of --file.`,
  );
}

/** Saves the run of an error that gets reported: the chain of a node in this process, or the URL of another. */
export class SavedRuns {
  private held: Held | undefined;

  constructor(private readonly node: { readonly engine?: Engine; readonly url?: string }) {}

  accessTo(run: RunEntry, failure: string): RunAccess {
    const { engine, url = "" } = this.node;
    const name = sha256Hex(`${run.id} ${run.address} ${run.time} ${failure}`);
    const file = `${FOLDER}/${name.slice(0, 12).toLowerCase()}.devnode`;
    this.held ??= {};
    const { held } = this;
    let isSaved = false;
    const save = () => {
      if (isSaved) return;
      const open = held.isPast ? held.open : engine?.store.copyForLater(Number.POSITIVE_INFINITY);
      if (!engine) write(file, (draft) => writeFileSync(draft, url));
      else if (open) writeChain(file, open(), engine, run);
      isSaved = !engine || open !== undefined;
    };
    if (process.env.DEVNODE_SAVE_RUNS) save();
    return { option: `--file ${file}`, save };
  }

  /** History is about to go back, or the node to close. */
  beforeLoss(): void {
    if (this.held)
      Object.assign(this.held, { isPast: true, open: this.node.engine?.store.copyForLater(MAX_HELD_BYTES) });
    this.held = undefined;
  }
}
