import type { Engine } from "../../engine/engine.js";
import type { Outcomes } from "./outcomes.js";
import type { Replies } from "./replies.js";

/** What the parts of the node API share. */
export interface NodeApi {
  readonly engine: Engine;
  port(): number;
  readonly replies: Replies;
  readonly outcomes: Outcomes;
  readonly closed: AbortSignal;
}
