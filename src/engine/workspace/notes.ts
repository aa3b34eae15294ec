import type { Address } from "../../protocol/address.js";
import type { Diagnostic } from "../../protocol/contract/diagnostic.js";
import type { Workspace } from "./workspace.js";

/** Records something that no transaction did, as a trace of its own. */
export function recordNote(
  { traces, events, clock }: Workspace,
  chain: Address,
  message: string,
  warnings?: Diagnostic[],
): void {
  const trace = [traces.begin(clock.now()).note(chain, message, { warnings })];
  traces.record(trace);
  events.emitAfterCommit("trace", trace);
}

const keyOf = ({ code, message }: Diagnostic, chain: Address) => `${chain} ${code} ${message}`;

const MAX_REMEMBERED = 1000;

/** Warnings about what clients ask for. A client that polls would repeat one without end, so each is recorded once. */
export class RequestWarnings {
  private readonly told = new Set<string>();
  private readonly held: [Diagnostic, Address][] = [];

  constructor(private readonly workspace: Workspace) {
    workspace.events.on("revert", () => this.told.clear());
  }

  has(warning: Diagnostic, chain: Address): boolean {
    return this.told.has(keyOf(warning, chain));
  }

  /** For one that comes up in the middle of a trace, where no note can be made. */
  readonly hold = (warning: Diagnostic, chain: Address): void => void this.held.push([warning, chain]);

  recordHeld(): void {
    for (const [warning, chain] of this.held.splice(0)) this.record(warning, chain);
  }

  record(warning: Diagnostic, chain: Address): void {
    if (this.has(warning, chain)) return;
    if (this.told.size >= MAX_REMEMBERED) this.told.clear();
    this.told.add(keyOf(warning, chain));
    const what = warning.code.startsWith("fork-")
      ? "the fork may differ from its network"
      : "the real node would answer a request otherwise";
    recordNote(this.workspace, chain, what, [warning]);
  }
}
