import type { z } from "zod";
import type { Engine } from "../../engine/engine.js";
import { DevnodeError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";

/** One definition serves the requests and describes them. */
export interface Route {
  /** Under /compiler. Those after the first are the names that æternity's compiler has for it. */
  readonly paths: readonly [string, ...string[]];
  readonly summary: string;
  readonly request: z.ZodObject;
  readonly reply: z.ZodType;
  answer(fields: Readonly<Record<string, unknown>>, engine: Engine): object;
}

/** A refusal whose reply holds more than `error`. */
export class DetailedError extends DevnodeError {
  constructor(
    code: string,
    message: string,
    readonly details: object,
  ) {
    super(code, message);
  }
}

export function invalidRequest(message: string): DevnodeError {
  return new DevnodeError("invalid_request", message);
}

export function route<Request extends z.ZodObject>(
  definition: Omit<Route, "request" | "answer"> & {
    readonly request: Request;
    answer(request: z.output<Request>, engine: Engine): object;
  },
): Route {
  return {
    ...definition,
    answer(fields, engine) {
      const parsed = definition.request.safeParse(fields, { reportInput: true });
      if (parsed.success) return definition.answer(parsed.data, engine);
      const names = Object.keys(definition.request.shape);
      throw invalidRequest(parsed.error.issues.map((issue) => explain(issue, names)).join(" "));
    },
  };
}

function explain(issue: z.core.$ZodIssue, names: readonly string[]): string {
  if (issue.code === "unrecognized_keys") {
    const [key = ""] = issue.keys;
    const name = JSON.stringify([...issue.path, key.slice(0, 80)].join("."));
    return `There is no parameter ${name}.${issue.path.length === 0 ? didYouMean(key, names) : ""}`;
  }
  const name = `"${issue.path.join(".")}"`;
  return issue.input === undefined ? `${name} is missing.` : `${name}: ${issue.message}.`;
}
