import type { Address } from "../protocol/address.js";
import { tryParseJson } from "../protocol/value/parse-json.js";
import { valueToJson } from "../protocol/value/print-json.js";
import { isList, type Value, ValueMap } from "../protocol/value/value.js";
import { after } from "../support/timers.js";
import type { Endpoint } from "./endpoint.js";

const CONTROL = "__absinthe__:control";
const SUBSCRIBING_MS = 3000;
const [JOINING, SUBSCRIBING] = ["1", "2"];

export interface RefusalListener {
  /** What the node said, once it has refused the transaction. */
  reason?: string;
  close(): void;
}

const at = (value: Value | undefined, ...keys: string[]) =>
  keys.reduce((part, key) => (part instanceof ValueMap ? part.get(key) : undefined), value);

/**
 * Only a subscription tells why a transaction was refused. Where no socket gets through, the listener hears nothing,
 * and a refusal shows as a confirmation that does not come.
 */
export async function listenForRefusal(endpoint: Endpoint, address: Address): Promise<RefusalListener> {
  const socket = await endpoint.socket("/socket/websocket?vsn=2.0.0");
  const listener: RefusalListener = { close: () => socket.terminate() };
  const send = (ref: string, event: string, payload: object) =>
    socket.send(JSON.stringify([JOINING, ref, CONTROL, event, payload]));
  const query = `subscription { transactionError(address: "${address}") { error { message data } } }`;
  await new Promise<void>((resolve) => {
    after(SUBSCRIBING_MS, resolve);
    socket.on("error", () => resolve()).on("open", () => send(JOINING, "phx_join", {}));
    socket.on("message", (text) => {
      const frame = tryParseJson(String(text));
      const [, ref, , event, payload] = isList(frame) ? frame : [];
      if (event === "phx_reply" && ref === JOINING) send(SUBSCRIBING, "doc", { query });
      if (event === "phx_reply" && ref === SUBSCRIBING) resolve();
      const error = at(payload, "result", "data", "transactionError", "error");
      if (error) listener.reason = endpoint.withoutSecrets(describeError(error));
    });
  });
  return listener;
}

/** The `message` and `data` of an error of JSON-RPC or of a subscription. */
export function describeError(error: Value): string {
  const parts = [at(error, "message"), at(error, "data")].filter((part) => part !== undefined && part !== null);
  return parts
    .map((part) => (typeof part === "string" ? part : valueToJson(part)))
    .join(": ")
    .slice(0, 1000);
}
