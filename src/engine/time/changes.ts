import { NotFetched } from "../../chain/not-fetched.js";
import { explainStorageError } from "../../chain/store/storage-error.js";
import { ForkError } from "../../network/upstream.js";
import { DevnodeError } from "../../support/errors.js";
import { Turns } from "../../support/turns.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Heartbeat } from "./heartbeat.js";
import type { TimeTravel } from "./time-travel.js";

type Work<T> = () => Promise<T> | T;

/** Gives each change its turn, and ends that turn with a commit, or with a rollback if the change throws. */
export class Changes {
  private readonly turns = new Turns();
  private closing: Promise<void> | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly travel: TimeTravel,
    private readonly heartbeat: Heartbeat,
  ) {}

  get isClosing(): boolean {
    return this.closing !== undefined;
  }

  /** Fires what is due first, so that nothing overtakes a trigger. */
  make<T>(work: Work<T>): Promise<T> {
    if (this.workspace.fork) return this.inTurn(() => this.makeOnFork(work));
    return this.inTurn(async () => {
      const firing = this.travel.catchUp();
      if (firing) {
        await firing;
        this.workspace.commit();
      }
      return work();
    });
  }

  /** A change starts again when it lacked something. What a contract lacks is fetched while it waits, unseen here. */
  private async makeOnFork<T>(work: Work<T>): Promise<T> {
    for (;;) {
      await this.catchUp();
      try {
        const result = await work();
        this.workspace.commit();
        await this.catchUp();
        return result;
      } catch (missing) {
        if (!(missing instanceof NotFetched)) throw missing;
        this.undo();
        await missing.fetch();
        this.workspace.commit();
      }
    }
  }

  /** Within a turn. A timer that needs a forked network which is down stays due, and holds up no request. */
  async catchUp(): Promise<void> {
    try {
      await this.travel.catchUp();
      this.workspace.commit();
    } catch (error) {
      if (!(error instanceof ForkError)) throw error;
      this.undo();
      this.workspace.events.emit("error", error);
    }
  }

  /** Without firing what is due. */
  inTurn<T>(work: Work<T>): Promise<T> {
    if (this.closing) return Promise.reject(new DevnodeError("closed", "The node is closed"));
    return this.turns.take(async () => {
      try {
        const result = await work();
        this.workspace.commit();
        return result;
      } catch (error) {
        this.undo();
        throw explainStorageError(error, this.workspace.options.file);
      } finally {
        this.heartbeat.startIfNeeded();
      }
    });
  }

  close(): Promise<void> {
    const { store, fork } = this.workspace;
    // A change that waits for the forked network ends at once.
    fork?.close();
    this.closing ??= this.turns.take(() => {
      this.travel.abandon();
      this.heartbeat.stop();
      store.close();
    });
    return this.closing;
  }

  private undo(): void {
    if (this.workspace.rollback()) this.travel.abandon();
  }
}
