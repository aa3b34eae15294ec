import { isMap, readJson } from "./json.js";
import type { ActionName, Entry, Explanation, Given, LogRecord, Reply } from "./types.js";

interface ErrorBody {
  readonly code: string;
  readonly message: string;
  readonly explanation?: Explanation;
  readonly trace?: readonly Entry[];
  readonly logs?: readonly LogRecord[];
}

/** The node said no, or with the code `unreachable` said nothing. */
export class NodeError extends Error {
  constructor(readonly body: ErrorBody) {
    super(body.message);
  }
}

export const codeOf = (error: Error | undefined) => (error instanceof NodeError ? error.body.code : undefined);

export const asError = (thrown: unknown) => (thrown instanceof Error ? thrown : new Error(String(thrown)));

/** The body of the reply, whatever its status. */
export async function post(path: string, parameters: object): Promise<unknown> {
  const headers = { "content-type": "application/json" };
  const body = JSON.stringify(parameters);
  try {
    return readJson(await (await fetch(path, { method: "POST", headers, body })).text());
  } catch {
    throw new NodeError({ code: "unreachable", message: "The node does not answer. Is it running?" });
  }
}

export function unlessRefused(reply: unknown): unknown {
  if (isMap(reply) && reply.error) throw new NodeError(reply.error as ErrorBody);
  return reply;
}

/** Runs an action of the control API. */
export async function request<Name extends ActionName>(name: Name, given: Given<Name>): Promise<Reply<Name>> {
  return unlessRefused(await post(`/${name}`, given)) as Reply<Name>;
}
