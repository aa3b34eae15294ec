import { NotFetched, untilFetched } from "../../chain/not-fetched.js";
import { explainStorageError } from "../../chain/store/storage-error.js";
import { ForkError } from "../../network/upstream.js";
import { BURN_ADDRESS } from "../../protocol/address.js";
import { DevnodeError } from "../../support/errors.js";
import { Turns } from "../../support/turns.js";
import type { RequestWarnings } from "../workspace/notes.js";
import type { Workspace } from "../workspace/workspace.js";
import type { Heartbeat } from "./heartbeat.js";
import type { TimeTravel } from "./time-travel.js";

type Work<T> = () => Promise<T> | T;

/** Gives each change its turn, and ends that turn with a commit, or with a rollback if the change throws. */
export class Changes {
  private readonly turns = new Turns();
  /** Whether a timer is due that could not fire for want of the forked network. */
  isBehind = false;
  private closing: Promise<void> | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly travel: TimeTravel,
    private readonly heartbeat: Heartbeat,
    private readonly warnings: RequestWarnings,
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
    await this.catchUp();
    const result = await untilFetched(
      async () => {
        try {
          return await work();
        } catch (error) {
          if (error instanceof NotFetched) this.undo();
          throw error;
        }
      },
      () => this.takeInFetched(),
    );
    await this.catchUp();
    return result;
  }

  /** Within a turn: keeps what was fetched, and fires what its contracts missed. If that fails, so does the request. */
  takeInFetched(): Promise<void> {
    return this.catchUp({ mustSucceed: !this.isBehind });
  }

  /** Commits, and fires what is due. A timer that needs a network which is down stays due, and holds up no later request. */
  async catchUp({ mustSucceed = false } = {}): Promise<void> {
    const { workspace } = this;
    this.warnings.recordHeld();
    workspace.commit();
    this.isBehind = false;
    try {
      await this.travel.catchUp();
      workspace.commit();
    } catch (error) {
      if (!(error instanceof ForkError)) throw error;
      this.undo();
      this.isBehind = true;
      if (mustSucceed) throw error;
      const message = `A trigger is due and cannot run, so its contract is behind the clock. ${error.message}`;
      this.warnings.record({ severity: "warning", code: "fork-trigger-waits", message }, BURN_ADDRESS);
      workspace.commit();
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
