import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import { tryParseJson } from "../protocol/value/parse-json.js";
import { valueToJson } from "../protocol/value/print-json.js";
import { type Value, ValueMap } from "../protocol/value/value.js";
import { codeOf, messageOf } from "../support/errors.js";
import { readTextFile } from "../support/text-file.js";
import type { Endpoint } from "./endpoint.js";
import { type Answer, type Question, readAnswer } from "./questions/question.js";
import { ForkError } from "./upstream.js";

/** Files of the first format have no number. */
const FORMAT = 2n;
const READ_ONLY = ["EACCES", "EPERM", "EROFS"];

export interface Kept extends Answer {
  /** True if it may be the answer of another network at the same path. */
  readonly isShared?: boolean;
}

/** A folder of a network's answers about one instant, with a JSON file for each. */
export class AnswerCache {
  private readonly folder: string;
  /** The first format kept all networks of one path here. */
  private readonly sharedFolder: string;

  constructor(root: string, { origin, pathHash, network }: Endpoint, instant: string) {
    const host = origin.replace(/^\w+:\/\//, "").replace(/[^\w.-]/g, "_");
    const folderOf = (hash: string) => join(root, host + (hash && `-${hash}`), instant);
    [this.folder, this.sharedFolder] = [folderOf(network), folderOf(pathHash)];
  }

  load(question: Question<unknown>): Kept | undefined {
    const own = read(this.folder, question);
    if (own) return { answer: own.answer, isSure: own.isSure && !(own.isOld && question.wasMisread?.(own.answer)) };
    const shared = this.sharedFolder === this.folder ? undefined : read(this.sharedFolder, question);
    return shared?.isOld ? { answer: shared.answer, isSure: false, isShared: true } : undefined;
  }

  /** A folder that may not be written, as in a checkout that CI mounts, serves what it has. */
  save(key: string, { answer, isSure }: Answer): void {
    const file = join(this.folder, `${key}.json`);
    // Tests that run side by side share the folder.
    const draft = `${file}.${process.pid}-${threadId}.partial`;
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(draft, `${valueToJson(ValueMap.of({ answer, format: FORMAT, sure: isSure }))}\n`);
      renameSync(draft, file);
    } catch (error) {
      if (!READ_ONLY.includes(codeOf(error) ?? ""))
        throw new ForkError(`Cannot write to the fork's cache: ${messageOf(error)}`);
    }
  }
}

/** A file that is missing or damaged, as by a merge, is no answer. */
function read(folder: string, { key, shape }: Question<unknown>): (Answer & { isOld: boolean }) | undefined {
  try {
    const file = tryParseJson(readTextFile(join(folder, `${key}.json`))) as ValueMap;
    const answer = file.get("answer") as Value;
    readAnswer(shape, answer);
    return { answer, isSure: file.get("sure") === true, isOld: !file.has("format") };
  } catch {
    return undefined;
  }
}
