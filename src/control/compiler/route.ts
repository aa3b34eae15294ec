import type { Engine } from "../../engine/engine.js";
import { DevnodeError } from "../../support/errors.js";
import { describeFault, type Fault, read } from "../../support/fields/reading.js";
import type { Outputs, Shape, Shapes } from "../../support/fields/shape.js";
import { object } from "../../support/fields/shapes.js";
import { didYouMean } from "../../support/suggest.js";

/** One definition serves the requests and describes them. */
export interface Route {
  /** Under /compiler. Those after the first are the names that æternity's compiler has for it. */
  readonly paths: readonly [string, ...string[]];
  readonly summary: string;
  readonly request: Shapes;
  readonly reply: Shape<unknown>;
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

export function route<Request extends Shapes>(
  definition: Omit<Route, "request" | "answer"> & {
    readonly request: Request;
    answer(request: Outputs<Request>, engine: Engine): object;
  },
): Route {
  const request = object(definition.request);
  const refuse = (faults: readonly Fault[]) => invalidRequest(faults.map(explain).join(" "));
  return {
    ...definition,
    answer: (fields, engine) =>
      definition.answer(read(request, fields, { unknownFields: "refuse", mostFaults: 10 }, refuse), engine),
  };
}

function explain(fault: Fault): string {
  const { path, found, known } = fault;
  const name = JSON.stringify(path.join(".").slice(0, 80));
  if (known) return `There is no parameter ${name}.${didYouMean(String(path.at(-1)), known)}`;
  return found === undefined ? `${name} is missing.` : `${name}: ${describeFault(fault)}.`;
}
