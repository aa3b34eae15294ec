import { ControlError, type ErrorReply } from "../../control/errors.js";
import type { Engine } from "../../engine/engine.js";
import { DevnodeError, messageOf } from "../../support/errors.js";

const CODES_BY_STATUS = {
  404: [
    "unknown_route",
    "unknown_snapshot",
    "unknown_block",
    "unknown_request",
    "no_transaction",
    "no_contract",
    "not_found",
  ],
  405: ["method_not_allowed"],
  409: ["transaction_exists", "transaction_pending", "pool_full"],
  413: ["body_too_large"],
  415: ["unsupported_body"],
  500: ["storage_failure", "workspace_damaged"],
  502: ["fork_failed"],
  503: ["closed", "busy"],
  507: ["disk_full"],
};
const STATUSES = new Map(
  Object.entries(CODES_BY_STATUS).flatMap(([status, codes]) => codes.map((code) => [code, Number(status)] as const)),
);

/** Any error as a reply. One that nobody meant is also reported to the engine's listeners. */
export function errorReply(engine: Engine, error: unknown): { status: number; reply: ErrorReply } {
  if (!(error instanceof DevnodeError)) {
    engine.events.emit("error", error);
    const message = `devnode failed unexpectedly: ${messageOf(error)}`;
    return { status: 500, reply: { error: { code: "internal_error", message } } };
  }
  const { code, message } = error;
  const details = error instanceof ControlError ? error.details : {};
  return {
    status: STATUSES.get(code) ?? (details.explanation ? 422 : 400),
    reply: { error: { code, message, ...details } },
  };
}
