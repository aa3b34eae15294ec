import type { SourceLocation } from "../../protocol/contract/diagnostic.js";
import type { Activation, Site, Watcher } from "../../protocol/contract/watcher.js";
import type { Sources } from "../contracts/sources.js";
import type { LogRecord, RunEntry, Trace } from "../trace/entry.js";
import type { Workspace } from "../workspace/workspace.js";
import { differenceOf } from "./difference.js";
import { cannotReplay, PastRun } from "./past-run.js";
import type { Place, ReplaySource } from "./views.js";

/** Ends a pass that has found what it came for. */
export const ENOUGH = Symbol("enough");

/** A condition, an action or a function that a pass has entered. */
export interface Call {
  readonly activation: Activation;
  readonly caller: Call | undefined;
  /** Its latest statement, or its declaration before the first. */
  site: Site;
  /** The number of that statement's step. */
  step?: number;
}

/** Follows one pass. Each method may throw `ENOUGH`. */
export interface Visitor {
  /** `call` is still at its previous statement. */
  step?(index: number, site: Site, call: Call): void;
  assigned?(name: string, call: Call): void;
  stateChanged?(change: Parameters<NonNullable<Watcher["stateChanged"]>>[1], call: Call): void;
  logged?(call: Call): void;
  /** `call` is the one in which it failed, or else the last to have no caller. It is absent if nothing was entered. */
  end?(call: Call | undefined, failedAt: SourceLocation | undefined): void;
}

/** Version 0 takes the name as an operand. */
const nameAssignedAt = ({ name, text }: Site) => name || (/^\w+/.exec(text)?.[0] ?? "");

/** A past run, found to repeat exactly. It keeps no steps: whoever asks for some makes another pass. */
export class Replay {
  readonly run: PastRun;
  readonly sources: (ReplaySource & { readonly lines: number[] })[] = [];
  readonly logs: (LogRecord & { readonly step: number })[] = [];
  total = 0;
  /** The last step that has no caller. */
  lastOutermost = 0;
  failed = false;
  private readonly sourceIndexes = new Map<string, number>();

  /** Throws `not_replayable`. */
  constructor(
    workspace: Pick<Workspace, "store" | "chains" | "fork">,
    private readonly files: Sources,
    entry: RunEntry,
    trace: Trace,
  ) {
    const run = new PastRun(workspace, files, entry, trace);
    this.run = run;
    const sites = new Set<Site>();
    const logSteps: number[] = [];
    const outcome = this.follow({
      step: (index, site, { caller, activation }) => {
        this.total = index + 1;
        if (!caller) this.lastOutermost = index;
        if (sites.has(site)) return;
        sites.add(site);
        this.sources[this.sourceOf(site, activation)]?.lines.push(site.location.line);
      },
      logged: ({ step = 0 }) => {
        if (logSteps.length < entry.logs.length) logSteps.push(step);
      },
      end: (call) => call && this.sourceOf(call.site, call.activation),
    });
    const difference = run.withoutCharge(() => differenceOf(workspace.chains, run, outcome));
    if (difference) throw cannotReplay(entry, difference);
    this.failed = outcome.failure !== undefined;
    this.logs = logSteps.flatMap((step, index) => (run.logs[index] ? { ...run.logs[index], step } : []));
    for (const { lines } of this.sources) lines.splice(0, lines.length, ...[...new Set(lines)].sort((a, b) => a - b));
  }

  /** Makes the run again, as far as the visitor wants. */
  pass(visitor: Visitor): void {
    try {
      this.follow(visitor, this.total);
    } catch (thrown) {
      if (thrown !== ENOUGH) throw thrown;
    }
  }

  sourceOf({ code }: Site, { contract }: Activation): number {
    let index = this.sourceIndexes.get(code);
    if (index === undefined) {
      index = this.sources.push({ file: this.files.fileOf(code), contract, code, lines: [] }) - 1;
      this.sourceIndexes.set(code, index);
    }
    return index;
  }

  placeOf(site: Site, activation: Activation, { line, column } = site.location): Place {
    const source = this.sourceOf(site, activation);
    const { title, contract } = activation;
    return { function: title, contract, source, file: this.sources[source]?.file, line, column };
  }

  private follow(visitor: Visitor, total = Number.POSITIVE_INFINITY) {
    const open: Call[] = [];
    const callOf = ({ depth }: Activation) => open[depth] as Call;
    let index = 0;
    let failedIn: Call | undefined;
    let failedAt: SourceLocation | undefined;
    const outcome = this.run.perform({
      entered(site, activation) {
        open[activation.depth] = { activation, site, caller: open[activation.depth - 1] };
      },
      statement(site, activation) {
        const call = callOf(activation);
        // Lists that were put together for free may carry a run past the step at which its budget ran out.
        if (index === total) {
          visitor.end?.(call, undefined);
          throw ENOUGH;
        }
        visitor.step?.(index, site, call);
        call.site = site;
        call.step = index++;
      },
      evaluated:
        visitor.assigned || visitor.logged
          ? (site, _, activation) => {
              if (site.kind === "assign") visitor.assigned?.(nameAssignedAt(site), callOf(activation));
              else if (site.kind === "log") visitor.logged?.(callOf(activation));
            }
          : undefined,
      stateChanged: (_, change, activation) => visitor.stateChanged?.(change, callOf(activation)),
      failed({ details }, activation) {
        if (failedIn) return;
        failedIn = callOf(activation);
        // The first frame may be in a contract that it could not enter.
        const frame = details.frames?.find(({ contract }) => contract === failedIn?.activation.contract);
        failedAt = details.check?.location ?? frame?.location;
      },
    });
    visitor.end?.(failedIn ?? open[0], failedAt);
    return outcome;
  }
}

/** The call and its callers, innermost first. */
export function stackOf(call: Call | undefined): Call[] {
  const stack: Call[] = [];
  for (let each = call; each; each = each.caller) stack.push(each);
  return stack;
}
