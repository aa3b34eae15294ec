import { DevnodeError } from "../support/errors.js";

/** For a `nil` whose origin is not known. */
export const NIL_HINT = "An unassigned variable, a missing key and missing state all read as nil.";

/** A runtime error in a contract. The evaluator adds its place and turns it into a `ContractFailure`. */
export class Raise extends DevnodeError {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super("execution_raise", message);
  }
}
