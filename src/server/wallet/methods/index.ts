import { clip } from "../../../engine/trace/explain.js";
import { DevnodeError } from "../../../support/errors.js";
import { didYouMean } from "../../../support/suggest.js";
import type { Method } from "../method.js";
import { accountMethods } from "./accounts.js";
import { payloadMethods } from "./payloads.js";
import { serviceMethods } from "./services.js";
import { transactionMethods } from "./transactions.js";

const snakeCase = (name: string) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Clients send camel case, and Archethic's documents name the methods in snake case. */
const METHODS = new Map(
  Object.entries({ ...accountMethods, ...transactionMethods, ...serviceMethods, ...payloadMethods }).flatMap(
    ([name, answer]) => [name, snakeCase(name)].map((spelling) => [spelling, { name, answer }] as const),
  ),
);

export function findMethod(spelling: string): { name: string; answer: Method } {
  const method = METHODS.get(spelling);
  if (method) return method;
  const advice = didYouMean(spelling, METHODS.keys());
  throw new DevnodeError("unknown_method", `The wallet has no method ${JSON.stringify(clip(spelling, 140))}.${advice}`);
}
