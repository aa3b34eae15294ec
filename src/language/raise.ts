import { DevnodeError } from "../support/errors.js";

/** A runtime error in a contract. The evaluator adds its place and turns it into a `ContractFailure`. */
export class Raise extends DevnodeError {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super("execution_raise", message);
  }
}
