import { isDeepStrictEqual } from "node:util";
import type { Contract } from "../../../protocol/contract/contract.js";
import { ContractFailure } from "../../../protocol/contract/failure.js";
import {
  DEFAULT_MAX_STEPS,
  type Execution,
  type Host,
  type Meter,
  type Observer,
} from "../../../protocol/contract/host.js";
import type { Watcher } from "../../../protocol/contract/watcher.js";

/** One condition, action or function, with its arguments. */
export type Work<T = unknown> = (contract: Contract, execution: Execution) => T;

type Ask = (name: keyof Host | "takeQueuedCalls", args: readonly unknown[], real: () => unknown) => unknown;

/** Asking these leaves a mark: a mock is used up, another contract runs, or calls are consumed. */
const WITH_EFFECTS: ReadonlySet<string> = new Set(["http", "callFunction", "takeQueuedCalls"]);

/** Stops a run that asks what the recorded one did not. It is no `Error`, so that nothing takes it for a failure. */
class NotRecorded {}

function askingThrough(execution: Execution, ask: Ask): Execution {
  const host = new Proxy(execution.host, {
    get(real, name: keyof Host) {
      const member = real[name];
      if (typeof member !== "function") return member;
      return (...args: unknown[]) => ask(name, args, () => Reflect.apply(member, real, args));
    },
  });
  const takeQueuedCalls = () => ask("takeQueuedCalls", [], execution.takeQueuedCalls);
  return { ...execution, host, takeQueuedCalls: takeQueuedCalls as Execution["takeQueuedCalls"] };
}

/** Keeps all that one run learns of the world, so that other code can make the same run without touching anything. */
export class Recording {
  /** For the real run. */
  readonly execution: Execution;
  private readonly meter: Meter;
  private readonly answers: { readonly question: readonly unknown[]; readonly give: () => unknown }[] = [];

  constructor(private readonly real: Execution) {
    this.meter = { ...real.meter, innermost: undefined };
    this.execution = askingThrough(real, (name, args, ask) => {
      const keep = (give: () => unknown) => this.answers.push({ question: [name, ...args], give });
      try {
        const answer = ask();
        keep(() => answer);
        return answer;
      } catch (error) {
        keep(() => {
          throw error;
        });
        throw error;
      }
    });
  }

  /** What the real run took. */
  get steps(): number {
    return this.real.meter.steps - this.meter.steps;
  }

  /** All that the run would show of itself with this code. A run that goes another way may be cut short. */
  outcomeOf(contract: Contract, work: Work, watcher?: Watcher): unknown[] {
    const shown: unknown[] = [];
    const observer: Observer = {
      watcher,
      skipsCauses: true,
      log: (value) => shown.push(value),
      warn: ({ code }) => shown.push(code),
      checked() {},
    };
    const maxSteps = Math.min(2 * this.steps + 10_000, this.meter.maxSteps ?? DEFAULT_MAX_STEPS);
    const meter = { ...this.meter, maxSteps };
    const execution = askingThrough({ ...this.real, meter, observer }, (name, args) => {
      const asked = [name, ...args];
      const answer = this.answers.find(({ question }) => isDeepStrictEqual(question, asked));
      if (!answer) throw new NotRecorded();
      if (WITH_EFFECTS.has(name)) shown.push(asked);
      return answer.give();
    });
    try {
      return [shown, work(contract, execution)];
    } catch (error) {
      const isEnd = error instanceof ContractFailure && !error.kind.endsWith("timeout");
      // A symbol is equal to no other outcome.
      return isEnd ? [shown, error.message, error.wireMessage, error.details.thrown] : [Symbol()];
    }
  }
}
