import {
  Breakpoint,
  DebugSession,
  Handles,
  InitializedEvent,
  OutputEvent,
  Scope,
  StackFrame,
  StoppedEvent,
  TerminatedEvent,
  Thread,
} from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { Invoke, Reply } from "../../control/types.js";
import { type Item, type Move, SCOPES, type Scope as ScopeName, type Stop } from "../../engine/replay/views.js";
import { formatExplanation, printable } from "../../engine/trace/format-trace.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { Turns } from "../../support/turns.js";
import { openForDebugging } from "../../testing/transport/open-for-debugging.js";
import type { Transport } from "../../testing/transport/session.js";
import { RunFiles } from "./run-files.js";

const THREAD = 1;
const MAX_ITEMS = 1000;
const SCOPE_TITLES = { variables: "Variables", state: "State", constants: "Constants" };

interface Launch extends Dap.LaunchRequestArguments {
  readonly address?: string | number;
  readonly url?: string;
  readonly file?: string;
  readonly cwd?: string;
  readonly stopOnEntry?: boolean;
}

/** A scope of a frame, or a value in it. */
interface Container {
  readonly frame: number;
  readonly scope: ScopeName;
  readonly path: readonly number[];
}

interface Opened {
  readonly invoke: Invoke;
  readonly replay: Reply<"replay">;
  readonly files: RunFiles;
  readonly stopOnEntry: boolean | undefined;
}

/** The Debug Adapter Protocol over a node's replay actions, which do all the moving. */
class ReplaySession extends DebugSession {
  private transport: Transport | undefined;
  private opened: Opened | undefined;
  private at: Stop | undefined;
  private logsShown = 0;
  /** Lines, by the index of their source. */
  private readonly breakpoints = new Map<number, number[]>();
  private readonly containers = new Handles<Container>();
  /** Each move starts where the one before it ended. */
  private readonly turns = new Turns();

  constructor(private readonly defaultUrl: string) {
    super();
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  protected override initializeRequest(response: Dap.InitializeResponse): void {
    response.body = {
      supportsConfigurationDoneRequest: true,
      supportsStepBack: true,
      supportsEvaluateForHovers: true,
      supportsExceptionInfoRequest: true,
      supportsRestartRequest: true,
    };
    this.sendResponse(response);
  }

  protected override launchRequest(response: Dap.LaunchResponse, launch: Launch = {}): void {
    this.answer(response, async () => {
      this.transport = await openForDebugging({ file: launch.file || undefined, url: launch.url || this.defaultUrl });
      const { invoke } = this.transport;
      const replay = await invoke("replay", { address: launch.address || undefined, limit: 0 });
      const files = new RunFiles(replay.sources, launch.cwd ?? process.cwd());
      this.opened = { invoke, replay, files, stopOnEntry: launch.stopOnEntry };
      this.sendEvent(new OutputEvent(`${replay.run.summary}\n`, "console"));
      // Only now is it known which breakpoints the run can reach.
      this.sendEvent(new InitializedEvent());
    });
  }

  protected override setBreakPointsRequest(response: Dap.SetBreakpointsResponse, args: Dap.SetBreakpointsArguments) {
    this.answer(response, () => {
      const { files, replay } = this.run;
      const source = files.indexOf(args.source);
      const asked = (args.breakpoints ?? []).map(({ line }) => this.convertClientLineToDebugger(line));
      const reached = replay.sources[source]?.lines ?? [];
      const message = source < 0 ? "The run did not use this code, as it is now" : "The run has no step on this line";
      this.breakpoints.set(
        source,
        asked.filter((line) => reached.includes(line)),
      );
      const breakpoints = asked.map((line) => {
        const breakpoint = new Breakpoint(reached.includes(line), this.convertDebuggerLineToClient(line));
        return reached.includes(line) ? breakpoint : Object.assign(breakpoint, { message });
      });
      response.body = { breakpoints };
    });
  }

  protected override configurationDoneRequest(response: Dap.ConfigurationDoneResponse): void {
    this.answer(response, () => this.begin());
  }

  protected override restartRequest(response: Dap.RestartResponse): void {
    this.answer(response, () => this.begin());
  }

  protected override threadsRequest(response: Dap.ThreadsResponse): void {
    response.body = { threads: [new Thread(THREAD, this.opened?.replay.run.label ?? "run")] };
    this.sendResponse(response);
  }

  protected override continueRequest(response: Dap.ContinueResponse): void {
    this.answer(response, () => this.move("continue"));
  }

  protected override nextRequest(response: Dap.NextResponse): void {
    this.answer(response, () => this.move("over"));
  }

  protected override stepInRequest(response: Dap.StepInResponse): void {
    this.answer(response, () => this.move("into"));
  }

  protected override stepOutRequest(response: Dap.StepOutResponse): void {
    this.answer(response, () => this.move("out"));
  }

  protected override stepBackRequest(response: Dap.StepBackResponse): void {
    this.answer(response, () => this.move("back_over"));
  }

  protected override reverseContinueRequest(response: Dap.ReverseContinueResponse): void {
    this.answer(response, () => this.move("reverse"));
  }

  protected override stackTraceRequest(response: Dap.StackTraceResponse): void {
    this.answer(response, () => {
      const stackFrames = (this.at?.frames ?? []).map(({ function: name, source, line, column }, index) => {
        const at = [this.convertDebuggerLineToClient(line), this.convertDebuggerColumnToClient(column)] as const;
        return new StackFrame(index, name, this.run.files.sourceAt(source), ...at);
      });
      response.body = { stackFrames, totalFrames: stackFrames.length };
    });
  }

  protected override scopesRequest(response: Dap.ScopesResponse, { frameId: frame }: Dap.ScopesArguments): void {
    this.answer(response, () => {
      const scopeOf = (scope: ScopeName) =>
        new Scope(SCOPE_TITLES[scope], this.containers.create({ frame, scope, path: [] }));
      response.body = { scopes: SCOPES.map(scopeOf) };
    });
  }

  protected override variablesRequest(response: Dap.VariablesResponse, args: Dap.VariablesArguments): void {
    this.answer(response, async () => {
      const container = this.containers.get(args.variablesReference) as Container | undefined;
      const { filter, start = 0, count } = args;
      const items = container && filter !== "named" ? await this.itemsOf(container, start, count || MAX_ITEMS) : [];
      const variables = items.map((item, index) => ({
        name: printable(item.name),
        value: printable(item.text),
        ...this.partsOf(container as Container, item, start + index),
      }));
      response.body = { variables };
    });
  }

  /** Only names and paths, as `transaction.address`: a replay runs nothing that its run did not. */
  protected override evaluateRequest(response: Dap.EvaluateResponse, args: Dap.EvaluateArguments): void {
    this.answer(response, async () => {
      const names = args.expression.match(/[^.[\]"\s]+/g) ?? [];
      for (const scope of ["variables", "constants", "state"] as const) {
        const found = await this.find({ frame: args.frameId ?? 0, scope, path: [] }, names);
        if (!found) continue;
        response.body = found;
        return;
      }
      throw new DevnodeError("not_found", `${args.expression} is no variable, constant or key of the state here`);
    });
  }

  protected override sourceRequest(response: Dap.SourceResponse, args: Dap.SourceArguments): void {
    this.answer(response, () => {
      const source = this.run.replay.sources[(args.source?.sourceReference ?? args.sourceReference) - 1];
      if (!source) throw new DevnodeError("not_found", "The run has no such source");
      response.body = { content: source.code };
    });
  }

  protected override exceptionInfoRequest(response: Dap.ExceptionInfoResponse): void {
    this.answer(response, () => {
      const { failure } = this.run.replay;
      const description = failure && [failure.message, failure.hint].filter(Boolean).join("\n");
      response.body = { exceptionId: failure?.code ?? "condition_rejected", description, breakMode: "always" };
    });
  }

  protected override disconnectRequest(response: Dap.DisconnectResponse): void {
    this.answer(response, async () => {
      await this.transport?.close();
      return () => this.shutdown();
    });
  }

  private get run(): Opened {
    if (this.opened) return this.opened;
    throw new DevnodeError("no_run", "No run is open: launch one first");
  }

  /** `work` fills in the response. What it returns is called once that has gone out, since events must follow it. */
  private answer(response: Dap.Response, work: () => unknown): void {
    void this.turns.take(work).then(
      (afterwards) => {
        this.sendResponse(response);
        if (typeof afterwards === "function") afterwards();
      },
      (error) => {
        const showUser = response.command === "launch";
        // Braces in a format are placeholders, so the message is the value of one.
        this.sendErrorResponse(response, {
          id: 1,
          format: "{_cause}",
          variables: { _cause: messageOf(error) },
          showUser,
        });
      },
    );
  }

  private async begin(): Promise<() => void> {
    this.at = undefined;
    this.logsShown = 0;
    const tellOfEntry = await this.move("stay");
    const [first] = (this.at as Stop | undefined)?.frames ?? [];
    const isWanted = this.run.stopOnEntry ?? [...this.breakpoints.values()].flat().length === 0;
    if (isWanted) return tellOfEntry;
    const isOnBreakpoint = first && this.breakpoints.get(first.source)?.includes(first.line);
    return isOnBreakpoint ? () => this.sendEvent(new StoppedEvent("breakpoint", THREAD)) : this.move("continue");
  }

  private async move(move: Move): Promise<() => void> {
    const { invoke, replay } = this.run;
    const step = this.at?.step ?? 0;
    const breakpoints = [...this.breakpoints].flatMap(([source, lines]) => lines.map((line) => ({ source, line })));
    const { stop } = await invoke("replay_move", { address: replay.run.id, step, move, breakpoints });
    this.at = stop;
    this.containers.reset();
    const isPastEnd = step === replay.total && stop.step === step && !["stay", "reverse", "back_over"].includes(move);
    return () => {
      const logs = replay.logs.filter((log) => log.step < stop.step).slice(this.logsShown);
      this.logsShown += logs.length;
      for (const { message } of logs) this.sendEvent(new OutputEvent(`${printable(message)}\n`, "stdout"));
      if (isPastEnd || (move === "continue" && stop.reason === "end")) this.sendEvent(new TerminatedEvent());
      else this.tellOfStop(stop);
    };
  }

  private tellOfStop({ reason }: Stop): void {
    const { failure } = this.run.replay;
    if (reason === "failure" && failure) this.sendEvent(new OutputEvent(`${formatExplanation(failure)}\n`, "stderr"));
    const told = { step: "step", end: "step", breakpoint: "breakpoint", start: "entry", failure: "exception" }[reason];
    this.sendEvent(new StoppedEvent(told, THREAD, reason === "failure" ? failure?.message : undefined));
  }

  private async itemsOf(container: Container, offset: number, count: number): Promise<readonly Item[]> {
    const { invoke, replay } = this.run;
    const known = container.path.length === 0 ? this.at?.frames[container.frame]?.[container.scope] : undefined;
    if (known && known.items.length === known.size) return known.items.slice(offset, offset + count);
    const place = { address: replay.run.id, step: this.at?.step, ...container };
    return (await invoke("replay_value", { ...place, offset, limit: Math.min(count, MAX_ITEMS) })).items;
  }

  private partsOf(parent: Container, { size }: Item, position: number) {
    const variablesReference = size ? this.containers.create({ ...parent, path: [...parent.path, position] }) : 0;
    return { variablesReference, indexedVariables: size };
  }

  private async find(within: Container, [name, ...rest]: string[]): Promise<Dap.EvaluateResponse["body"] | undefined> {
    const items = await this.itemsOf(within, 0, MAX_ITEMS);
    const position = items.findIndex((item) => item.name === name);
    const item = items[position];
    if (item && rest.length > 0) return this.find({ ...within, path: [...within.path, position] }, rest);
    return item && { result: printable(item.text), ...this.partsOf(within, item, position) };
  }
}

export function serveDebugger(defaultUrl: string): void {
  new ReplaySession(defaultUrl).start(process.stdin, process.stdout);
}
