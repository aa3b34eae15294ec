import { LRUCache } from "lru-cache";
import { NotFetched } from "../chain/not-fetched.js";
import type { Store } from "../chain/store/store.js";
import { type Question, readAnswer } from "../network/questions/question.js";
import type { AnswerSource } from "../network/source.js";
import { parseJson } from "../protocol/value/parse-json.js";

const READ_CHARACTERS = 8 * 1024 * 1024;

/** The answers that a workspace has, outside its history: no revert forgets one, and a dump holds them all. */
export class Answers {
  private readonly read = new LRUCache<string, { value: unknown }>({ maxSize: READ_CHARACTERS });
  private rollbacks = 0;

  constructor(
    private readonly store: Store,
    private readonly source: AnswerSource,
  ) {}

  /** Throws `NotFetched`. */
  need<T>(question: Question<T>, isExpectedEmpty = false): T {
    return this.needAll([question], isExpectedEmpty)[0] as T;
  }

  /** Those that are missing are fetched side by side. */
  needAll<T>(questions: readonly Question<T>[], isExpectedEmpty = false): T[] {
    const found = questions.map((question) => this.find(question));
    const missing = questions.filter((_, at) => !found[at]);
    if (missing.length === 0) return found.map((each) => each?.value as T);
    throw new NotFetched(async () => {
      await Promise.all(missing.map((question) => this.fetch(question, isExpectedEmpty)));
    });
  }

  /** `onFirst` runs in the same write as the answer is stored in, so that the two are kept or lost together. */
  async fetch<T>(question: Question<T>, isExpectedEmpty: boolean, onFirst?: (answer: T) => void): Promise<void> {
    const json = await this.source.json(question, isExpectedEmpty);
    if (this.find(question)) return;
    this.store.setMeta(`fork ${question.key}`, json);
    onFirst?.(this.need(question));
  }

  find<T>({ key, shape }: Question<T>): { value: T } | undefined {
    // A rollback may have taken answers with it.
    if (this.rollbacks !== this.store.rollbacks) this.read.clear();
    this.rollbacks = this.store.rollbacks;
    const known = this.read.get(key);
    if (known) return known as { value: T };
    const json = this.store.meta<string>(`fork ${key}`);
    if (json === undefined) return undefined;
    const found = { value: readAnswer(shape, parseJson(json, { lenient: true })) };
    this.read.set(key, found, { size: json.length + 200 });
    return found;
  }
}
