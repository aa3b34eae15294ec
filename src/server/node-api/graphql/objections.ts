import { type ASTNode, GraphQLError } from "graphql";
import { crashOn, type Difference } from "../../warn.js";

/** Something in a query that devnode can answer, and that the real node refuses or misreads. */
export interface Objection extends Difference {
  /** The answer under `--strict`. Absent if the real node answers too. */
  readonly refusal?: GraphQLError;
}

export function refusedThere(reason: string, hint: string, nodes?: ASTNode | readonly ASTNode[]): Objection {
  const message = `The real node refuses this GraphQL request: ${reason.trim().replaceAll(/\.?\n/g, ". ")}`;
  return { code: "graphql-refused", message, hint, refusal: new GraphQLError(reason, { nodes }) };
}

export function crashesThere(cause: string, hint: string, nodes?: ASTNode | readonly ASTNode[]): Objection {
  const crash = crashOn(cause, hint);
  return { ...crash, refusal: new GraphQLError(crash.message, { nodes }) };
}
