import type { Address } from "../../protocol/address.js";
import type { SourceLocation } from "../../protocol/contract/diagnostic.js";
import type { Activation, Site, Watcher } from "../../protocol/contract/watcher.js";
import { sha256Hex } from "../../protocol/crypto/hash.js";
import { valueToJson } from "../../protocol/value/print-json.js";
import type { Value } from "../../protocol/value/value.js";
import { lazy } from "../../support/lazy.js";
import type { Sources } from "../contracts/sources.js";
import type { Explanation, LogRecord, RunEntry, Trace } from "../trace/entry.js";
import type { Workspace } from "../workspace/workspace.js";
import { identityOf, transactionOf } from "./choose-run.js";
import { differenceOf } from "./difference.js";
import type { Expression } from "./expression.js";
import { fillingsOf } from "./fillings.js";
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
  /** Why it failed, or why its transaction was refused. */
  readonly failure: Explanation | undefined;
  /** Also true of a condition that declined, which is no error. */
  readonly failed: boolean;
  /** By code, and then by file: two may hold the same. */
  private readonly sourceIndexes = new Map<string, Map<string | undefined, number>>();
  /** By the code as it was deployed. */
  private readonly fillings = new Map<string, ReadonlyMap<string, Value>>();

  /** Differs for a run that got the same id after a revert, unless a debugger would show the same of it. */
  readonly fingerprint = lazy(() => {
    const { entry, trace, subject } = this.run;
    const codes = this.sources.map(({ code }) => code);
    const shown = JSON.stringify([identityOf(entry, trace), this.total, codes, valueToJson(subject.state)]);
    return sha256Hex(shown).slice(0, 16);
  });

  /** Throws `not_replayable`. */
  constructor(
    workspace: Pick<Workspace, "store" | "chains" | "fork">,
    private readonly files: Sources,
    entry: RunEntry,
    trace: Trace,
  ) {
    if (entry.trigger === "init" || workspace.chains.transaction(entry.address)?.data.contract)
      throw cannotReplay(entry, "the contract is WebAssembly, which has no statements to step through");
    const run = new PastRun(workspace, files, entry, trace);
    this.run = run;
    /** By contract, since those with the same code share its sites. */
    const met = new Map<Address, Set<Site>>();
    const logSteps: number[] = [];
    const outcome = this.follow({
      step: (index, site, { caller, activation }) => {
        this.total = index + 1;
        if (!caller) this.lastOutermost = index;
        const sites = met.get(activation.contract) ?? new Set<Site>();
        if (sites.has(site)) return;
        met.set(activation.contract, sites.add(site));
        this.sources[this.sourceOf(site, activation)]?.lines.push(site.location.line);
      },
      logged: ({ step = 0 }) => {
        if (logSteps.length < entry.logs.length) logSteps.push(step);
      },
      end: (call) => call && this.sourceOf(call.site, call.activation),
    });
    const difference = run.withoutCharge(() => differenceOf(workspace.chains, run, outcome));
    if (difference) throw cannotReplay(entry, difference);
    this.failure = entry.error ?? transactionOf(entry, trace)?.error;
    this.failed = outcome.failure !== undefined || this.failure !== undefined;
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

  sourceOf({ code, location }: Site, { contract }: Activation): number {
    const own = location.file ?? this.files.deployedFileOf(this.run.codeOf(contract), contract);
    const byFile = this.sourceIndexes.get(code) ?? new Map<string | undefined, number>();
    const index =
      byFile.get(own) ?? this.sources.push({ file: own ?? this.files.fileOf(code), contract, code, lines: [] }) - 1;
    this.sourceIndexes.set(code, byFile.set(own, index));
    return index;
  }

  /** The transactions that its code can read, and what a template's placeholders stand for. */
  constantsOf(activation: Activation): Map<string, Value> {
    const code = this.run.codeOf(activation.contract);
    const origin = this.fillings.has(code) ? undefined : this.files.originOf(code);
    if (origin) this.fillings.set(code, fillingsOf(code, origin));
    return new Map([...activation.constants(), ...(this.fillings.get(code) ?? [])]);
  }

  /** While a pass stands in that activation. `variables` come before its own. */
  evaluate(expression: Expression, activation: Activation, variables?: ReadonlyMap<string, Value>): Value {
    const { state } = activation;
    const scopes = [
      () => variables,
      lazy(() => activation.variables()),
      lazy(() => this.constantsOf(activation)),
      () => state,
    ];
    const lookUp = (name: string) => {
      for (const scope of scopes) {
        const value = scope()?.get(name);
        if (value !== undefined) return value;
      }
      return undefined;
    };
    return this.run.withoutCharge(() =>
      expression.valueIn({ lookUp, call: (code, name, args) => code.callFunction(name, args, this.run.aside(state)) }),
    );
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
