import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { DEFAULT_DATA_DIR, PAGE_SIZE, replaceFile } from "../../chain/store/database-file.js";
import type { Store } from "../../chain/store/store.js";
import { type SavedRead, savedRead } from "../../engine/contracts/failed-reads.js";
import { planPath } from "../../engine/contracts/mutation/plan.js";
import type { Engine } from "../../engine/engine.js";
import type { RunEntry } from "../../engine/trace/entry.js";
import type { Template } from "../../language/syntax/origin.js";
import type { Address } from "../../protocol/address.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import { DevnodeError, isSystemError } from "../../support/errors.js";

/** Relative, and with names that follow from the run, so that an error's message is the same on every node. */
const FOLDER = `${DEFAULT_DATA_DIR}/runs`;
const SAVED_RUN = /runs[\\/][0-9a-f]{12}\.devnode$/;
const MIN_FILES = 20;
/** One bug may fail any number of tests, and a person starts at the first. So this long, all files are kept. */
const KEPT_MS = 60 * 60 * 1000;
const MAX_FOLDER_BYTES = 1024 * 1024 * 1024;
const MAX_NAMED_CONTRACTS = 200;
/** A larger chain is not copied only because an error might yet be reported. */
const MAX_HELD_BYTES = 8 * 1024 * 1024;
const SOURCES = "sources";
const RUN = "run";

/** How `devnode debug` gets at a run. */
export interface RunAccess {
  /** Names the node or the file. */
  readonly option: string;
  /** Writes that file, once it is known that somebody will read the option. */
  readonly save?: () => void;
}

type NamedSource = readonly [source: string, file: string, inner?: Template["inner"]];

interface SavedRun {
  readonly id: number;
  /** If it is a public function's, which no trace holds. */
  readonly read?: SavedRead;
  /** By the transaction that has the code. */
  readonly files: readonly (readonly [Address, string | null])[];
}

/** The chain as errors since the last revert need it. Only those errors refer to it, so it goes when they do. */
interface Held {
  isPast?: boolean;
  open?: () => Store;
}

/** Other processes of the test runner write and remove files at the same time. */
function prune(): void {
  const files = readdirSync(FOLDER)
    .map((name) => join(FOLDER, name))
    .flatMap((file) => {
      const stats = SAVED_RUN.test(file) ? statSync(file, { throwIfNoEntry: false }) : undefined;
      return stats ? { file, time: stats.mtimeMs, size: stats.size } : [];
    })
    .sort((a, b) => b.time - a.time);
  const oldest = (files[0]?.time ?? 0) - KEPT_MS;
  let bytes = 0;
  for (const [index, { file, time, size }] of files.entries()) {
    bytes += size;
    if (index >= MIN_FILES && (time < oldest || bytes > MAX_FOLDER_BYTES)) rmSync(file, { force: true });
  }
}

function write(file: string, writeDraft: (draft: string) => void): void {
  try {
    replaceFile(file, writeDraft);
    prune();
  } catch (error) {
    // The test's own failure matters more. `devnode debug` says what a missing file means.
    if (!(error instanceof DevnodeError || isSystemError(error))) throw error;
  }
}

function writeChain(file: string, copy: Store, { coverage: { sources } }: Engine, run: RunEntry): void {
  try {
    const { transactions } = copy;
    const heads = transactions.contracts(MAX_NAMED_CONTRACTS).map(({ genesis }) => transactions.head(genesis));
    const scripts = [...heads, transactions.byAddress(run.address)].flatMap((each) => (each?.data.code ? each : []));
    const named = scripts.flatMap(({ data: { code } }): NamedSource[] => {
      const [template, from] = [sources.templateOf(code), sources.fileOf(code)];
      return template || from ? [[template ?? code, from ?? "", sources.originOf(code)?.inner]] : [];
    });
    copy.setMeta(SOURCES, [...new Map(named.map((each) => [JSON.stringify(each), each])).values()]);
    const files = scripts.map(({ address, genesis, data }) => [address, sources.deployedFileOf(data.code, genesis)]);
    copy.setMeta(RUN, { id: run.id, read: savedRead(run), files });
    write(file, (draft) => copy.copyTo(draft));
  } finally {
    copy.close();
  }
}

/** Tells a node that starts from a saved run which files and templates its contracts came from. Gives the run's id. */
export function recallRun({ store, coverage: { sources }, failedReads }: Engine): number | undefined {
  for (const [source, file, inner] of store.meta<NamedSource[]>(SOURCES) ?? [])
    sources.name(source, file, inner ?? undefined);
  const run = store.meta<SavedRun>(RUN);
  for (const [address, file] of run?.files ?? []) {
    const transaction = store.transactions.byAddress(address);
    if (transaction && file) sources.noteDeployment(transaction.genesis, transaction.data, file);
  }
  if (run?.read) failedReads.restore(run.read);
  return run?.id;
}

/** The folder that the test ran in, from which the names of its contracts' files start. */
export const projectOfSavedRun = (file = "") => (SAVED_RUN.test(file) ? resolve(file, "../../../..") : undefined);

/** The running node that a saved run names in place of holding a chain, if it does. Throws for a run that was not saved. */
export function nodeSavedIn(file: string): { url: string; run?: number } | undefined {
  if (!SAVED_RUN.test(file)) return undefined;
  if (existsSync(file)) {
    const [url, run] = statSync(file).size < PAGE_SIZE ? readFileSync(file, "utf8").split("\n") : [];
    return url === undefined ? undefined : { url, run: Number(run) || undefined };
  }
  throw new DevnodeError(
    "file_not_found",
    `There is no file ${file}. A run is saved under the test's working folder when its error is printed with its stack, and is kept for an hour at least. To save that of every error, run the test again with DEVNODE_SAVE_RUNS=1. If its node still runs, give --url in place of --file.`,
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
      // The failures of mutants would push out the user's own.
      if (isSaved || planPath()) return;
      const open = held.isPast ? held.open : engine?.store.copyForLater(Number.POSITIVE_INFINITY);
      if (!engine) write(file, (draft) => writeFileSync(draft, `${url}\n${run.id}`));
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
