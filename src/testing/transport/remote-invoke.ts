import type { IncomingMessage } from "node:http";
import { text as readText } from "node:stream/consumers";
import { ControlError, type ErrorReply } from "../../control/errors.js";
import { toValue } from "../../control/inputs/values.js";
import type { ActionName, Invoke, ParametersOf, Reply } from "../../control/types.js";
import { JsonError, parseJson } from "../../protocol/value/parse-json.js";
import { Exact, valueToJson } from "../../protocol/value/print-json.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError, messageOf } from "../../support/errors.js";

// The control API of a node in another process. It loads none of the server, so that a command starts quickly.

const AMOUNTS = new Set(["amount", "balance", "fee"]);
const CONTRACT_MAPS = new Set(["state", "stateBefore", "stateAfter", "manifest", "variables"]);

/** Gives each field the type that it had before it was printed, which its name tells. */
function restore(value: Value, name = "", depth = 0, isInFrame = false): unknown {
  const isWhole = depth === 1 && (name === "value" || (name === "state" && !(value instanceof ValueMap)));
  if (isWhole || (name === "args" && typeof value !== "string")) return new Exact(value);
  if (typeof value === "bigint") return AMOUNTS.has(name) ? value : Number(value);
  if (isList(value)) return value.map((item) => restore(item, "", depth + 1, isInFrame || name === "frames"));
  // A debugger's frame, further down, has listings under the same names.
  if (!(value instanceof ValueMap) || (CONTRACT_MAPS.has(name) && !isInFrame)) return value;
  return Object.fromEntries(
    value.entries().map(([key, field]) => [key, restore(field, String(key), depth + 1, isInFrame)]),
  );
}

function addressOfRoute(url: string, route: string): URL {
  const base = URL.canParse(url) ? new URL(url) : undefined;
  if (base?.protocol === "http:" || base?.protocol === "https:") return new URL(route, base.href.replace(/\/?$/, "/"));
  throw new DevnodeError("invalid_url", `"${url}" is not a node's URL, such as http://127.0.0.1:3313`);
}

function unreachable(url: string, cause: unknown): DevnodeError {
  const { code } = cause as NodeJS.ErrnoException;
  if (code === "ABORT_ERR") return new DevnodeError("cancelled", "The request was cancelled", { cause });
  const message =
    code === "ECONNREFUSED"
      ? `No node is running at ${url}. Start one with \`devnode start\`.`
      : `The node at ${url} did not answer: ${messageOf(cause) || code}`;
  return new DevnodeError("node_unreachable", message, { cause });
}

/** Not `fetch`, which gives up on a long jump after five minutes and keeps its connections open. */
async function post(url: string, route: string, body: string, signal?: AbortSignal): Promise<IncomingMessage> {
  const target = addressOfRoute(url, route);
  const { request } = target.protocol === "https:" ? await import("node:https") : await import("node:http");
  return new Promise((resolve, reject) => {
    const headers = { "content-type": "application/json" };
    request(target, { method: "POST", headers, agent: false, signal }, resolve)
      .on("error", (cause) => reject(unreachable(url, cause)))
      .end(body);
  });
}

async function readReply(url: string, response: IncomingMessage): Promise<unknown> {
  const text = await readText(response).catch((cause: unknown) => Promise.reject(unreachable(url, cause)));
  let reply: Partial<ErrorReply & { result: unknown }> = {};
  try {
    reply = Object(restore(parseJson(text, { lenient: true })));
  } catch (error) {
    if (!(error instanceof JsonError)) throw error;
  }
  if (reply.result === "ok") return reply;
  if (typeof reply.error?.code !== "string")
    throw new DevnodeError("not_a_devnode", `What answers at ${url} is not devnode (HTTP ${response.statusCode})`);
  const { code, message, ...details } = reply.error;
  throw new ControlError(code, message, details);
}

/**
 * Runs actions on the node at a URL. Replies and errors are those that `invoke` gives in the node's own process.
 *
 * @example const { accounts } = await remoteInvoke("http://127.0.0.1:3313")("status", {});
 */
export function remoteInvoke(url: string): Invoke {
  return async <Name extends ActionName>(name: Name, parameters: ParametersOf<Name>, signal?: AbortSignal) =>
    (await readReply(url, await post(url, name, valueToJson(toValue(parameters)), signal))) as Reply<Name>;
}

/** The bytes of the node's portable file. */
export async function remoteDump(url: string): Promise<IncomingMessage> {
  const response = await post(url, "dump", "");
  if (response.statusCode === 200 && response.headers["content-type"] === "application/vnd.sqlite3") return response;
  await readReply(url, response);
  throw new DevnodeError("not_a_devnode", `What answers at ${url} did not send a dump`);
}
