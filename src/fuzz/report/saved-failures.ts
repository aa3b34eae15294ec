import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import { DEFAULT_DATA_DIR } from "../../chain/store/database-file.js";
import { planPath } from "../../engine/contracts/mutation/plan.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import { indentJson } from "../../protocol/value/print-json.js";
import { DevnodeError } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";
import type { SavedFailure } from "../api.js";
import { hasFailed, type Sequence } from "../play/sequence.js";
import { callsOf, type Step } from "../steps/step.js";
import { stepsFromJson, stepsToJson } from "../steps/step-json.js";
import type { World } from "../world/world.js";

export const DEFAULT_FOLDER = `${DEFAULT_DATA_DIR}/fuzz`;

const digest = (text: string) => sha256Hex(text).slice(0, 8).toLowerCase();
const asFileName = (text: string) => text.replace(/[^\w-]+/g, "-").slice(0, 60);

export function outcomeOf(sequence: Sequence): Omit<SavedFailure, "file"> {
  if (hasFailed(sequence)) return { outcome: "fails" };
  const unfit = sequence.find(({ isUnfit }) => isUnfit);
  if (unfit) return { outcome: "unfit", reason: unfit.refusals[0] };
  const refused = sequence.findIndex(({ tookEffect, refusals }) => !tookEffect && refusals.length > 0);
  const reason = sequence[refused]?.refusals[0];
  return { outcome: "passes", ...(reason && { reason: `step ${refused + 1} is now refused. ${reason}` }) };
}

/** The failures of one set-up, a file each. The folder's name does not depend on the code, which mending changes. */
export class SavedFailures {
  private readonly folder: string;

  constructor(
    private readonly world: World,
    root: string,
  ) {
    const { targets, engine, options } = world;
    const files = targets.map(({ name, source }) => engine.coverage.fileOf(source) ?? name);
    const identity = digest([...files, ...Object.keys(options.invariants ?? {})].join("\n"));
    this.folder = join(root, `${asFileName(targets.map(({ name }) => name).join(" "))}-${identity}`);
  }

  /** Each with its steps, or with the reason why they do not fit. */
  read(): { readonly file: string; readonly steps?: readonly Step[]; readonly reason?: string }[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder).filter((name) => name.endsWith(".json")) : [];
    return names.sort().map((name) => {
      const file = join(this.folder, name);
      try {
        const steps = stepsFromJson(readTextFile(file));
        const stranger = steps.flatMap(callsOf).find(({ from }) => !this.world.senders.all.has(from));
        return stranger ? { file, reason: `${stranger.from} is none of the senders` } : { file, steps };
      } catch (error) {
        if (error instanceof DevnodeError) return { file, reason: `it cannot be read (${error.message})` };
        throw error;
      }
    });
  }

  /** A run that is killed, or another beside this one, leaves no half of a file. */
  save(kind: string, message: string, steps: readonly Step[]): void {
    // What breaks a mutant is no failure of the user's contract.
    if (planPath()) return;
    const json = stepsToJson(steps, { kind, message });
    const file = join(this.folder, `${kind}-${digest(json)}.json`);
    const draft = `${file}.${process.pid}-${threadId}`;
    mkdirSync(this.folder, { recursive: true });
    writeFileSync(draft, `${indentJson(json)}\n`);
    renameSync(draft, file);
  }
}
