import { LRUCache } from "lru-cache";
import { parseJson } from "../protocol/value/parse-json.js";
import { valueToJson } from "../protocol/value/print-json.js";
import { identical, type Value } from "../protocol/value/value.js";
import { AnswerCache } from "./cache.js";
import { type Answer, Asker, type Question, readAnswer } from "./questions/question.js";
import { ForkError, type Upstream } from "./upstream.js";

const RECENT_CHARACTERS = 16 * 1024 * 1024;

/** Answers questions about one instant of a network: from a folder of earlier answers, or else by asking. */
export class AnswerSource {
  private readonly cache: AnswerCache | undefined;
  private readonly asking = new Map<string, Promise<string>>();
  /** A change that is rolled back takes the store's copy with it. */
  private readonly recent = new LRUCache<string, string>({
    maxSize: RECENT_CHARACTERS,
    sizeCalculation: (json) => json.length,
  });
  private isOutOfReach = false;

  /** `instant` names the folder within the cache. */
  constructor(
    readonly upstream: Upstream,
    instant: string,
    cache: string | undefined,
  ) {
    this.cache = cache === undefined ? undefined : new AnswerCache(cache, upstream.endpoint, instant);
  }

  /** `isExpectedEmpty` makes a fact of an answer that says nothing is there. */
  json(question: Question<unknown>, isExpectedEmpty = false): Promise<string> {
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

  async answer<T>(question: Question<T>): Promise<T> {
    return readAnswer(question.shape, parseJson(await this.json(question), { lenient: true }));
  }

  hasCached(question: Question<unknown>): boolean {
    return this.cache?.load(question) !== undefined;
  }

  /** An answer that is not sure is asked for again, and used only while the network is out of reach. */
  private async find(question: Question<unknown>, isExpectedEmpty: boolean): Promise<Value> {
    const kept = this.cache?.load(question);
    if (kept && (kept.isSure || this.isOutOfReach)) return kept.answer;
    let found: Answer;
    try {
      found = await question.ask(new Asker(this.upstream, question.subject, kept !== undefined && !kept.isShared));
    } catch (error) {
      if (!kept || !(error instanceof ForkError)) throw error;
      this.isOutOfReach = true;
      return kept.answer;
    }
    const isSure = found.isSure || isExpectedEmpty;
    const isKnown = kept && !kept.isShared && !isSure && identical(kept.answer, found.answer);
    if (!isKnown) this.cache?.save(question.key, { answer: found.answer, isSure });
    return found.answer;
  }
}
