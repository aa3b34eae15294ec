import type { Invoke } from "../control/types.js";
import { DevnodeError } from "../support/errors.js";
import type { ChainControls } from "./api/controls.js";

/** A revert loses later snapshots, so one fixture can undo another. That one is then set up again. */
export class Fixtures {
  /** The snapshot that every fixture is set up from, so that none sees what a test left. */
  private base: number | undefined;

  constructor(
    private readonly history: Pick<ChainControls, "snapshot" | "revert">,
    readonly invoke?: Invoke,
  ) {}

  loader<Result>(setUp: () => Result | Promise<Result>): () => Promise<Result> {
    let kept: { id: number; result: Result } | undefined;
    return async () => {
      if (kept && (await this.tryRevert(kept.id))) return kept.result;
      if (this.base === undefined || !(await this.tryRevert(this.base))) this.base = await this.history.snapshot();
      const result = await setUp();
      kept = { id: await this.history.snapshot(), result };
      return result;
    };
  }

  private async tryRevert(id: number): Promise<boolean> {
    try {
      await this.history.revert(id);
      return true;
    } catch (error) {
      if (error instanceof DevnodeError && error.code === "unknown_snapshot") return false;
      throw error;
    }
  }
}
