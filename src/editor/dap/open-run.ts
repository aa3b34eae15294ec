import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { Reply } from "../../control/types.js";
import { Expression } from "../../engine/replay/expression.js";
import type { Breakpoint, Move } from "../../engine/replay/views.js";
import { DevnodeError } from "../../support/errors.js";
import { type Debuggee, openForDebugging, openRun } from "../../testing/transport/open-for-debugging.js";
import { projectOfSavedRun } from "../../testing/transport/saved-runs.js";
import { RunFiles } from "./run-files.js";
import { StoppedValues } from "./stopped-values.js";

export interface Launch extends Dap.LaunchRequestArguments {
  readonly address?: string | number;
  readonly url?: string;
  readonly file?: string;
  readonly cwd?: string;
  readonly stopOnEntry?: boolean;
}

type Wanted = Omit<Breakpoint, "source">;

function faultOf(condition: string | undefined): string | undefined {
  try {
    return condition === undefined ? undefined : void new Expression(condition);
  } catch (error) {
    if (error instanceof DevnodeError) return error.message;
    throw error;
  }
}

/** The run that an editor has launched, and its breakpoints. The node's replay actions do all the moving. */
export class OpenRun {
  readonly files: RunFiles;
  /** By the editor's file or copy. */
  private readonly breakpoints = new Map<string | number | undefined, Breakpoint[]>();

  private constructor(
    readonly launch: Launch,
    readonly replay: Reply<"replay">,
    private readonly node: Debuggee,
  ) {
    this.files = new RunFiles(replay.sources, launch.cwd || projectOfSavedRun(launch.file) || process.cwd());
  }

  static async of(launch: Launch, defaultUrl: string): Promise<OpenRun> {
    const node = await openForDebugging({ file: launch.file || undefined, url: launch.url || defaultUrl });
    try {
      return new OpenRun(launch, await openRun(node, String(launch.address ?? "") || undefined), node);
    } catch (error) {
      await node.close();
      throw error;
    }
  }

  get hasBreakpoints(): boolean {
    return [...this.breakpoints.values()].flat().length > 0;
  }

  /** Replaces those of one file. For each, it gives the reason why it cannot hold, if any. */
  setBreakpoints(
    file: Pick<Dap.Source, "path" | "sourceReference">,
    wanted: readonly Wanted[],
  ): (string | undefined)[] {
    const source = this.files.indexOf(file);
    const reached = this.replay.sources[source]?.lines;
    const faults = wanted.map(({ line, condition }) => {
      if (!reached) return "The run did not use this code, as it is now";
      return reached.includes(line) ? faultOf(condition) : "The run has no step on this line";
    });
    const holding = wanted.flatMap((each, index) => (faults[index] ? [] : { ...each, source }));
    this.breakpoints.set(file.sourceReference || file.path, holding);
    return faults;
  }

  async move(step: number, move: Move, isPaged: boolean): Promise<StoppedValues> {
    const { invoke } = this.node;
    const run = { address: this.replay.run.id, fingerprint: this.replay.fingerprint };
    const breakpoints = [...this.breakpoints.values()].flat();
    const { stop } = await invoke("replay_move", { ...run, step, move, breakpoints });
    return new StoppedValues(stop, (request) => invoke("replay_value", { ...run, ...request }), isPaged);
  }

  close(): Promise<void> {
    return this.node.close();
  }
}
