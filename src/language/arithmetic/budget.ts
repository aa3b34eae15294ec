import type { Run } from "../run.js";

/** Pays for work that grows with the size of the operands. A `Run` is one. */
export type Budget = Pick<Run, "charge">;

export const UNMETERED: Budget = { charge() {} };
