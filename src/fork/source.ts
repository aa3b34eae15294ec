import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import { LRUCache } from "lru-cache";
import { ForkError, type Upstream } from "../network/upstream.js";
import { sha256Hex } from "../protocol/crypto/hash.js";
import { tryParseJson } from "../protocol/value/parse-json.js";
import { valueToJson } from "../protocol/value/print-json.js";
import { type Value, ValueMap } from "../protocol/value/value.js";
import { messageOf } from "../support/errors.js";
import { readTextFile } from "../support/text-file.js";
import { type Query, type Question, readAnswer } from "./questions.js";

const RECENT_CHARACTERS = 16 * 1024 * 1024;

interface Kept {
  readonly answer: Value;
  readonly isSure: boolean;
}

/** Answers questions about one instant of a network: from a folder of earlier answers, or else by asking. */
export class ForkSource {
  private readonly folder: string | undefined;
  private readonly asking = new Map<string, Promise<string>>();
  /** A change that is rolled back takes the store's copy with it. */
  private readonly recent = new LRUCache<string, string>({
    maxSize: RECENT_CHARACTERS,
    sizeCalculation: (json) => json.length,
  });
  private isOutOfReach = false;

  constructor(
    readonly upstream: Upstream,
    readonly time: number,
    cache: string | undefined,
  ) {
    const { origin, path } = upstream;
    const network =
      origin.replace(/^\w+:\/\//, "").replace(/[^\w.-]/g, "_") + (path && `-${sha256Hex(path).slice(0, 8)}`);
    this.folder = cache === undefined ? undefined : join(cache, network, String(time));
  }

  /** As JSON text. `isExpectedEmpty` makes a fact of an answer that says nothing is there. */
  answer(question: Question<unknown>, isExpectedEmpty = false): Promise<string> {
    const { key } = question;
    const known = this.recent.get(key);
    if (known !== undefined) return Promise.resolve(known);
    const asking =
      this.asking.get(key) ??
      this.find(question, isExpectedEmpty)
        .then((answer) => {
          const json = valueToJson(answer);
          this.recent.set(key, json);
          return json;
        })
        .finally(() => this.asking.delete(key));
    this.asking.set(key, asking);
    return asking;
  }

  hasCached(question: Question<unknown>): boolean {
    return this.load(question) !== undefined;
  }

  /** An answer that may be a failed lookup is asked for again, and used only while the network is out of reach. */
  private async find(question: Question<unknown>, isExpectedEmpty: boolean): Promise<Value> {
    const kept = this.load(question);
    if (kept && (kept.isSure || this.isOutOfReach)) return kept.answer;
    const query: Query = (fields, read) => this.upstream.query(question.subject, fields, read, kept !== undefined);
    let found: Kept;
    try {
      found = await question.ask(query);
    } catch (error) {
      if (!kept || !(error instanceof ForkError)) throw error;
      this.isOutOfReach = true;
      return kept.answer;
    }
    this.save(question.key, { answer: found.answer, isSure: found.isSure || isExpectedEmpty });
    return found.answer;
  }

  /** A file that is missing or damaged, as by a merge, is no answer. */
  private load({ key, shape }: Question<unknown>): Kept | undefined {
    if (!this.folder) return undefined;
    try {
      const file = tryParseJson(readTextFile(join(this.folder, `${key}.json`)));
      const answer = file instanceof ValueMap ? file.get("answer") : undefined;
      if (answer === undefined) return undefined;
      readAnswer(shape, answer);
      return { answer, isSure: (file as ValueMap).get("sure") === true };
    } catch {
      return undefined;
    }
  }

  private save(key: string, { answer, isSure }: Kept): void {
    if (!this.folder) return;
    const file = join(this.folder, `${key}.json`);
    // Tests that run side by side share the folder.
    const draft = `${file}.${process.pid}-${threadId}.partial`;
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(draft, `${valueToJson(ValueMap.of({ answer, sure: isSure }))}\n`);
      renameSync(draft, file);
    } catch (error) {
      throw new ForkError(`Cannot write to the fork's cache: ${messageOf(error)}`);
    }
  }
}
