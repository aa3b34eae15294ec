import type { ActionName } from "../../control/types.js";

/** The control actions that tell of one chain alone, and the parameter that names it. */
const SUBJECTS: Partial<Record<ActionName, string>> = {
  balance: "account",
  tx: "account",
  state: "contract",
  read: "contract",
};

export interface Read {
  readonly address: string;
  readonly runsCode: boolean;
}

/** Notes which chains an invariant asks about, so that a step which touches none of them need not check it again. */
export class Reads {
  private asked: Read[] | undefined;

  begin(): void {
    this.asked = [];
  }

  note(action: ActionName, parameters: unknown): void {
    if (!this.asked) return;
    const address: unknown = Reflect.get(Object(parameters), SUBJECTS[action] ?? "");
    if (typeof address === "string") this.asked.push({ address, runsCode: action === "read" });
    else this.asked = undefined;
  }

  /** Undefined if it may have seen any chain. One that asked for nothing has its own way to the node. */
  end(): Read[] | undefined {
    const { asked } = this;
    this.asked = undefined;
    return asked?.length ? asked : undefined;
  }
}
