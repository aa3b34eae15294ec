import { tryParseJson } from "../../../protocol/value/parse-json.js";
import { Exact } from "../../../protocol/value/print-json.js";
import { isList, type Value, ValueMap } from "../../../protocol/value/value.js";

/** A Phoenix message. `joinRef` names the join that it belongs to, and `ref` pairs a reply with its request. */
export interface Frame<Payload = Value> {
  readonly joinRef: Value;
  readonly ref: Value;
  readonly topic: string;
  readonly event: string;
  readonly payload: Payload;
}

export interface Framing {
  /** Undefined for text that is no message. */
  read(text: string): Frame | undefined;
  /** Ready for `printJson`. */
  write(frame: Frame<unknown>): unknown;
}

const MAX_JOIN_REF_LENGTH = 1024;

function frameOf([joinRef = null, ref = null, topic, event, payload = null]: readonly (Value | undefined)[]) {
  // A connection keeps it.
  if (joinRef !== null && (typeof joinRef === "object" || String(joinRef).length > MAX_JOIN_REF_LENGTH))
    return undefined;
  return typeof topic === "string" && typeof event === "string" ? { joinRef, ref, topic, event, payload } : undefined;
}

const OBJECTS: Framing = {
  read(text) {
    const json = tryParseJson(text);
    const keys = ["join_ref", "ref", "topic", "event", "payload"];
    return json instanceof ValueMap ? frameOf(keys.map((key) => json.get(key))) : undefined;
  },
  write: ({ ref, topic, event, payload }) => ({ topic, event, payload, ref: new Exact(ref) }),
};

const ARRAYS: Framing = {
  read(text) {
    const json = tryParseJson(text);
    return isList(json) && json.length >= 5 ? frameOf(json) : undefined;
  },
  write: ({ joinRef, ref, topic, event, payload }) => [new Exact(joinRef), new Exact(ref), topic, event, payload],
};

/** The framing that a client asks for with `vsn`. */
export function framingFor(version: string): Framing | undefined {
  if (/^1\.0\.\d+$/.test(version)) return OBJECTS;
  return /^2\.0\.\d+$/.test(version) ? ARRAYS : undefined;
}
