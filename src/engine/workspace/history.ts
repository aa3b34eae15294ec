import type { Block } from "../../chain/store/blocks.js";
import type { Redo } from "../../chain/store/connection.js";
import type { Snapshots } from "../../chain/store/snapshots.js";
import { DevnodeError } from "../../support/errors.js";
import { type Hex, isHex } from "../../support/hex.js";
import { toSeconds } from "../../support/time.js";
import { type ClockMode, systemTime } from "./clock.js";
import type { EngineEvents } from "./events.js";
import { changeSettings, DEFAULT_SETTINGS, type Settings } from "./settings.js";
import type { Workspace } from "./workspace.js";

interface Moment {
  readonly mode: ClockMode;
  /** Milliseconds. */
  readonly time: number;
  readonly settings: Settings;
}

export interface SnapshotInfo {
  readonly id: number;
  /** Unix seconds. */
  readonly time: number;
  readonly height: number;
}

/** A snapshot that may outlive going back to an earlier bookmark, by holding on to the rows between the two. */
export interface Bookmark {
  readonly id: number;
  readonly seq: number;
  /** Absent if it is lost like any snapshot. */
  readonly way?: { readonly from: Bookmark; readonly redos: readonly Redo[] };
}

export type BlockReference = { readonly height: number } | { readonly hash: Hex };

/** Going back. Those who call it hold the engine's turn. */
export class History {
  constructor(private readonly workspace: Workspace) {}

  private get snapshots(): Snapshots {
    return this.workspace.store.snapshots;
  }

  /** Newest first. */
  list(limit: number): SnapshotInfo[] {
    return this.snapshots
      .latest<Moment & { height: number }>(limit)
      .map(({ id, value }) => ({ id, time: toSeconds(value.time), height: value.height }));
  }

  snapshot(options?: { readonly lasting?: boolean }): number {
    const { clock, settings, store, events } = this.workspace;
    const moment = { mode: clock.mode, time: clock.now(), settings, height: store.blocks.top().height };
    const id = this.snapshots.take(moment, options);
    events.emitAfterCommit("snapshot", { id });
    return id;
  }

  /** `from` is the last one before the present. A fork's rows are not held, since a later fetch may outdate them. */
  bookmark(from?: Bookmark): Bookmark {
    const { store, fork } = this.workspace;
    const { seq } = store;
    const id = this.snapshot();
    const redos = from && !fork ? store.redoAfter(from.seq) : undefined;
    return { id, seq, way: from && redos && { from, redos } };
  }

  /** Each of these finds its point, or throws, and returns the step that goes there. */
  toSnapshot(id: number): () => void {
    const snapshot = this.snapshots.byId<Moment>(id);
    if (snapshot) return () => this.goBack("revert", snapshot.seq, snapshot.value);
    const reason = this.snapshots.existed(id)
      ? "it was lost when history went back to before it"
      : "none was taken with that id";
    throw new DevnodeError("unknown_snapshot", `There is no snapshot ${id}: ${reason}`);
  }

  toBookmark({ id, way }: Bookmark): () => void {
    const lost: (readonly Redo[])[] = [];
    let kept = id;
    for (; way && !this.snapshots.byId(kept); way = way.from.way) {
      lost.push(way.redos);
      kept = way.from.id;
    }
    const goBack = this.toSnapshot(kept);
    if (kept === id) return goBack;
    return () => {
      goBack();
      for (const redos of lost.reverse()) for (const redo of redos) redo();
      this.toSnapshot(id)();
    };
  }

  /** The chain, the pool and the time go back; the settings stay. */
  toBlock(reference: BlockReference): () => void {
    const { clock, settings } = this.workspace;
    const { seq, timestamp } = this.block(reference);
    return () => this.goBack("rollback", seq, { mode: clock.mode, time: timestamp, settings });
  }

  toStart(): () => void {
    const { options, clock } = this.workspace;
    const { seq, timestamp } = this.block({ height: 0 });
    const mode = options.clock ?? clock.mode;
    const time = mode === "running" && options.time === undefined ? Math.max(timestamp, systemTime()) : timestamp;
    return () =>
      this.goBack("reset", seq, { mode, time, settings: changeSettings(DEFAULT_SETTINGS, options.settings) });
  }

  private block(reference: BlockReference): Block {
    const { blocks } = this.workspace.store;
    const block =
      "height" in reference
        ? blocks.keyBlockAt(reference.height)
        : isHex(reference.hash) && blocks.byHash(reference.hash);
    if (block) return block;
    const name = "height" in reference ? `at height ${reference.height}` : `with the hash ${reference.hash}`;
    throw new DevnodeError("unknown_block", `There is no block ${name}: the chain's height is ${blocks.top().height}`);
  }

  private goBack(cause: EngineEvents["revert"]["cause"], seq: number, { mode, time, settings }: Moment): void {
    const { workspace } = this;
    workspace.store.revertTo(seq);
    workspace.events.emitAfterCommit("revert", { cause });
    workspace.clock.restore({ mode, time });
    workspace.announceClock();
    if (settings !== workspace.settings) workspace.setSettings(changeSettings(DEFAULT_SETTINGS, settings));
  }
}
