import { parseJson } from "../../protocol/value/parse-json.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";
import { type WalletWireError, walletErrorOnWire } from "./wallet-errors.js";

export const MAX_BATCH = 100;

export interface Reply {
  readonly jsonrpc: "2.0";
  readonly id: Value;
  readonly result?: object;
  readonly error?: WalletWireError;
}

type Answer = (method: string, params: Value) => Promise<object>;

const invalid = (reason: string) => new DevnodeError("invalid_request", reason);
const failure = (id: Value, error: unknown): Reply => ({ jsonrpc: "2.0", id, error: walletErrorOnWire(error) });

async function replyTo(request: Value, answer: Answer): Promise<Reply | undefined> {
  if (!(request instanceof ValueMap)) return failure(null, invalid("A request is a JSON object"));
  const id = request.get("id");
  const method = request.get("method");
  // The SDK answers a notification that it cannot read, and answering that in turn could go on for ever.
  if (method === undefined && (request.has("result") || request.has("error"))) return undefined;
  if (typeof id === "boolean" || (typeof id === "object" && id !== null)) {
    return failure(null, invalid('Its "id" must be a string or a number'));
  }
  if (request.get("jsonrpc") !== "2.0") return failure(id ?? null, invalid('Its "jsonrpc" must be "2.0"'));
  if (typeof method !== "string") return failure(id ?? null, invalid('Its "method" must be a string'));
  const reply = await answer(method, request.get("params") ?? ValueMap.EMPTY).then(
    (result): Reply => ({ jsonrpc: "2.0", id: id ?? null, result }),
    (error: unknown) => failure(id ?? null, error),
  );
  return id === undefined ? undefined : reply;
}

/** Answers one JSON-RPC 2.0 message. Undefined if it holds only notifications. It never rejects. */
export async function answerMessage(text: string, answer: Answer): Promise<Reply | Reply[] | undefined> {
  let message: Value;
  try {
    message = parseJson(text);
  } catch (error) {
    return failure(null, error);
  }
  if (!isList(message)) return replyTo(message, answer);
  if (message.length === 0 || message.length > MAX_BATCH) {
    return failure(null, invalid(`A batch holds 1 to ${MAX_BATCH} requests, not ${message.length}`));
  }
  const replies = (await Promise.all(message.map((request) => replyTo(request, answer)))).filter((reply) => !!reply);
  return replies.length > 0 ? replies : undefined;
}
