import { isDeepStrictEqual } from "node:util";
import type { Invoke } from "../../control/types.js";
import { codeOf, DevnodeError } from "../../support/errors.js";
import type { ChainControls } from "../api/controls.js";

/** A revert loses later snapshots, so one fixture can undo another. That one is then set up again. */
export class Fixtures {
  /** The snapshot that every fixture is set up from, so that none sees what a test left. */
  private base: { readonly id: number; readonly looks: unknown } | undefined;

  constructor(
    private readonly history: Pick<ChainControls, "snapshot" | "revert">,
    private readonly invoke: Invoke,
  ) {}

  loader<Result>(setUp: () => Result | Promise<Result>): () => Promise<Result> {
    let kept: { id: number; result: Result } | undefined;
    let loading: Promise<Result> | undefined;
    const load = async () => {
      if (kept && (await this.tryRevert(kept.id))) return kept.result;
      await this.goToBase();
      const result = await setUp();
      kept = { id: await this.history.snapshot(), result };
      return result;
    };
    return () => {
      // Two loads at once would each take in the other's steps.
      loading ??= load().finally(() => {
        loading = undefined;
      });
      return loading;
    };
  }

  private async goToBase(): Promise<void> {
    if (this.base && (await this.tryRevert(this.base.id))) return;
    const looks = await this.looks();
    // A test may have lost the base and then taken the same steps again.
    if (this.base && !isDeepStrictEqual(looks, this.base.looks)) {
      throw new DevnodeError(
        "fixture_base_lost",
        "The chain that fixtures are set up on is lost: a reset, rollback or revert undid steps that came before the first fixture was loaded. Move those steps into the fixtures.",
      );
    }
    this.base = { id: (await this.invoke("snapshot", { lasting: true })).id, looks };
  }

  /** Enough to tell one chain from another: its last block, its pool, and the cheats in its latest activity. */
  private async looks(): Promise<unknown> {
    const [{ blocks }, { pool_size }, { entries }] = await Promise.all([
      this.invoke("blocks", { limit: 1 }),
      this.invoke("info", {}),
      this.invoke("activity", {}),
    ]);
    return [blocks, pool_size, entries];
  }

  private async tryRevert(id: number): Promise<boolean> {
    try {
      await this.history.revert(id);
      return true;
    } catch (error) {
      if (codeOf(error) === "unknown_snapshot") return false;
      throw error;
    }
  }
}
