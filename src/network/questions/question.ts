import { valueToJson } from "../../protocol/value/print-json.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { describeFault, pathInCode, read } from "../../support/fields/reading.js";
import type { OutputOf, Shape } from "../../support/fields/shape.js";
import { anything, list, object } from "../../support/fields/shapes.js";
import * as a from "../answer-shapes.js";
import { Setback, type Upstream } from "../upstream.js";

export const PAGE_SIZE = 10;

export interface Answer {
  readonly answer: Value;
  /** False for one that a failed lookup would give too. */
  readonly isSure: boolean;
}

/** One thing to learn of a network as it was at an instant. Its answer never changes, so it can be kept. */
export interface Question<T> {
  /** Also the name of its file in the cache. */
  readonly key: string;
  /** For errors: "the chain 0000…". */
  readonly subject: string;
  readonly shape: Shape<T>;
  ask(asker: Asker): Promise<Answer>;
  /** Whether the cache's first format may have got this answer wrong. */
  wasMisread?(answer: Value): boolean;
}

export function readAnswer<T>(shape: Shape<T>, given: unknown): T {
  return read(shape, given, { unknownFields: "ignore" }, ([fault]) => {
    return new Setback(`its answer makes no sense at "${pathInCode(fault.path)}": ${describeFault(fault)}`);
  });
}

/** A reply's data. Any error is a setback, but for those whose message says that there is no such thing. */
export function dataIn<T>(shape: Shape<T>, absence?: RegExp) {
  return (reply: ValueMap): T => {
    const errors = reply.get("errors");
    for (const error of isList(errors) ? errors : []) {
      const message = valueToJson((error instanceof ValueMap ? error.get("message") : error) ?? null);
      if (!absence?.test(message)) throw new Setback(`it answers the error ${message}`);
    }
    return readAnswer(shape, reply.get("data") ?? null);
  };
}

/** Checks a part of an answer, and keeps it as it came, for the cache. */
export const kept = <T>(shape: Shape<T>) =>
  anything.map((given, reading) => ({ json: given as Value, read: shape.read(given, reading) }));

export const stamped = object({ timestamp: a.seconds }).map(({ timestamp }) => timestamp);

/** A transaction's place on its chain. Its time is in Unix seconds. */
export const LINK_FIELDS = "{ address previousAddress validationStamp { timestamp } }";
export const link = object({ address: a.address, previousAddress: a.address, validationStamp: stamped }).map(
  ({ address, previousAddress: previous, validationStamp: time }) => ({ address, previous, time }),
);
export const links = list(link, PAGE_SIZE);
export type Link = OutputOf<typeof link>;

const CRASHED = Symbol("crashed");

/** Sends the requests of one question. */
export class Asker {
  constructor(
    private readonly upstream: Upstream,
    private readonly what: string,
    private readonly hurry = false,
  ) {}

  query<T>(fields: string, read: (reply: ValueMap) => T): Promise<T> {
    return this.upstream.query(fields, { what: this.what, read, hurry: this.hurry });
  }

  /**
   * The real node answers HTTP 500 where a value holds bytes that are not text. So this tries `variants` of a query,
   * which leave out more and more of such values, and tells whether it got the first.
   */
  async queryAround<T>(variants: readonly string[], read: (reply: ValueMap) => T): Promise<[T, isWhole: boolean]> {
    const { what, hurry } = this;
    const attempt = (at: number) =>
      this.upstream.query<T | typeof CRASHED>(variants[at] as string, {
        what,
        read,
        hurry,
        onStatus: (status) => (status === 500 && at < variants.length - 1 ? CRASHED : undefined),
      });
    for (let at = 0; ; at++) {
      const result = await attempt(at);
      if (result === CRASHED) continue;
      // The server may only have been unwell for a moment.
      const whole = at === 0 ? result : await attempt(0);
      return whole === CRASHED ? [result, false] : [whole, true];
    }
  }

  /** A route of devnode's own control API. Null if the server has none such. */
  control<T>(route: string, shape: Shape<T>, telltale: string): Promise<T | null> {
    return this.upstream.request<T | null>(route, undefined, {
      what: this.what,
      hurry: this.hurry,
      read: (reply) => (reply.has(telltale) ? readAnswer(shape, reply) : null),
      onStatus: (status) => ([400, 404, 405].includes(status) ? null : undefined),
    });
  }
}
