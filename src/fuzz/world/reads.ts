import type { ActionName } from "../../control/types.js";

/** The control actions that tell of one chain alone, and the parameter that names it. */
const SUBJECTS: Partial<Record<ActionName, string>> = {
  balance: "account",
  tx: "account",
  state: "contract",
  read: "contract",
};

export interface Asked {
  readonly reads: { readonly address: string; readonly runsCode: boolean }[];
  /** Whether a script asked for the time. */
  isTimed: boolean;
}

/** Notes which chains an invariant asks about, so that a step which touches none of them need not check it again. */
export class Reads {
  private asked: Asked | undefined;

  begin(): void {
    this.asked = { reads: [], isTimed: false };
  }

  note(action: ActionName, parameters: unknown): void {
    if (!this.asked) return;
    const address: unknown = Reflect.get(Object(parameters), SUBJECTS[action] ?? "");
    if (typeof address === "string") this.asked.reads.push({ address, runsCode: action === "read" });
    else this.asked = undefined;
  }

  readonly noteClock = (): void => {
    if (this.asked) this.asked.isTimed = true;
  };

  /** Undefined if it may have seen any chain. One that asked for nothing has its own way to the node. */
  end(): Asked | undefined {
    const { asked } = this;
    this.asked = undefined;
    return asked?.reads.length ? asked : undefined;
  }
}
