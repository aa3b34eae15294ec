import { fileURLToPath, pathToFileURL } from "node:url";
import {
  DebugSession,
  ExitedEvent,
  InitializedEvent,
  OutputEvent,
  Response,
  StoppedEvent,
  TerminatedEvent,
} from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { Move, Stop } from "../../engine/replay/views.js";
import { formatExplanation, printable } from "../../engine/trace/format-trace.js";
import { DevnodeError, messageOf } from "../../support/errors.js";
import { Turns } from "../../support/turns.js";
import { type Launch, OpenRun } from "./open-run.js";
import type { StoppedValues } from "./stopped-values.js";

const THREAD = 1;
const REASONS = { step: "step", end: "step", breakpoint: "breakpoint", start: "entry", failure: "exception" };
const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsConditionalBreakpoints: true,
  supportsStepBack: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsRestartRequest: true,
};
/** An editor shows the failure of any other where its answer would be. */
const SHOWN_IF_FAILED = new Set(["launch", "attach", "restart", "configurationDone"]);

/** Takes a request's arguments, and gives its response's body. */
type Handler = (given: never) => unknown;

/** The Debug Adapter Protocol. A request that has no handler here is refused, where `DebugSession` would agree to it. */
class ReplaySession extends DebugSession {
  private client: Partial<Dap.InitializeRequestArguments> = {};
  private opened: OpenRun | undefined;
  private at: StoppedValues | undefined;
  private logsShown = 0;
  /** They follow the response to the request that is being handled. */
  private events: Dap.Event[] = [];
  /** Each move starts where the one before it ended. */
  private readonly turns = new Turns();

  constructor(private readonly defaultUrl: string) {
    super();
  }

  private readonly handlers: Readonly<Record<string, Handler>> = {
    initialize: (client: Dap.InitializeRequestArguments) => {
      this.client = client;
      return CAPABILITIES;
    },
    launch: (launch: Launch) => this.open(launch),
    // A past run is there to be opened either way.
    attach: (launch: Launch) => this.open(launch),
    restart: ({ arguments: launch }: { arguments?: Launch }) => {
      const isOther = (["address", "url", "file"] as const).some((key) => launch?.[key] !== this.run.launch[key]);
      return launch && isOther ? this.open(launch) : this.begin();
    },
    setBreakpoints: (given: Dap.SetBreakpointsArguments) => ({ breakpoints: this.setBreakpoints(given) }),
    setExceptionBreakpoints: () => {},
    configurationDone: () => this.begin(),
    threads: () => ({ threads: [{ id: THREAD, name: this.opened?.replay.run.label ?? "run" }] }),
    continue: () => this.move("continue").then(() => ({ allThreadsContinued: true })),
    next: () => this.move("over"),
    stepIn: () => this.move("into"),
    stepOut: () => this.move("out"),
    stepBack: () => this.move("back_over"),
    reverseContinue: () => this.move("reverse"),
    // By its turn, the move that it meant has ended.
    pause: () => void this.events.push(new StoppedEvent("pause", THREAD)),
    stackTrace: ({ startFrame = 0, levels }: Dap.StackTraceArguments) => {
      const frames = this.frames();
      return {
        stackFrames: frames.slice(startFrame, levels ? startFrame + levels : undefined),
        totalFrames: frames.length,
      };
    },
    scopes: ({ frameId }: Dap.ScopesArguments) => ({ scopes: this.values.scopes(frameId) }),
    variables: async (given: Dap.VariablesArguments) => ({ variables: await this.values.variables(given) }),
    evaluate: (given: Dap.EvaluateArguments) => this.values.evaluate(given),
    source: ({ source, sourceReference }: Dap.SourceArguments) => {
      const found = this.run.replay.sources[this.run.files.indexOf({ sourceReference, ...source })];
      if (found) return { content: found.code, mimeType: "text/x-archethic" };
      throw new DevnodeError("not_found", "The run has no such source");
    },
    exceptionInfo: () => {
      const { failure } = this.run.replay;
      const description = failure && [failure.message, failure.hint].filter(Boolean).join("\n");
      return { exceptionId: failure?.code ?? "condition_rejected", description, breakMode: "always" };
    },
    disconnect: async () => {
      await this.opened?.close();
      this.shutdown();
    },
  };

  protected override dispatchRequest(request: Dap.Request): void {
    const { command } = request;
    const response: Dap.Response = new Response(request);
    void this.turns.take(async () => {
      this.events = [];
      try {
        if (!Object.hasOwn(this.handlers, command)) throw new Error(`A replay does not take the request "${command}"`);
        response.body = await this.handlers[command]?.((request.arguments ?? {}) as never);
        this.sendResponse(response);
        for (const event of this.events) this.sendEvent(event);
      } catch (error) {
        // Braces in a format are placeholders, so the message is the value of one.
        const variables = { _cause: messageOf(error) };
        this.sendErrorResponse(response, {
          id: 1,
          format: "{_cause}",
          variables,
          showUser: SHOWN_IF_FAILED.has(command),
        });
      }
    });
  }

  private get run(): OpenRun {
    if (this.opened) return this.opened;
    throw new DevnodeError("no_run", "No run is open: launch one first");
  }

  private get values(): StoppedValues {
    if (this.at) return this.at;
    throw new DevnodeError("no_run", "The run has not stopped anywhere yet");
  }

  /** What to add to a line or a column for the editor, which may count from 0. */
  private get shift() {
    const { linesStartAt1 = true, columnsStartAt1 = true } = this.client;
    return { line: linesStartAt1 ? 0 : -1, column: columnsStartAt1 ? 0 : -1 };
  }

  private say(text: string, category = "console"): void {
    this.events.push(new OutputEvent(`${text}\n`, category));
  }

  private async open(launch: Launch): Promise<void> {
    const opened = await OpenRun.of(launch, this.defaultUrl);
    await this.opened?.close();
    [this.opened, this.at] = [opened, undefined];
    this.say(opened.replay.run.summary);
    // Only now is it known which breakpoints the run can reach.
    this.events.push(new InitializedEvent());
  }

  private setBreakpoints({ source, lines = [], breakpoints }: Dap.SetBreakpointsArguments): Dap.Breakpoint[] {
    const asked: Dap.SourceBreakpoint[] = breakpoints ?? lines.map((line) => ({ line }));
    const path = source.path?.startsWith("file:") ? fileURLToPath(source.path) : source.path;
    const faults = this.run.setBreakpoints(
      { ...source, path },
      asked.map(({ line, condition }) => ({ line: line - this.shift.line, condition: condition?.trim() || undefined })),
    );
    return asked.map(({ line }, index) => ({ line, verified: !faults[index], message: faults[index] }));
  }

  private frames(): Dap.StackFrame[] {
    return (this.at?.stop.frames ?? []).map(({ function: name, source: index, line, column }, id) => {
      const source = this.run.files.sourceAt(index);
      const path = source.path && this.client.pathFormat === "uri" ? pathToFileURL(source.path).href : source.path;
      return {
        id,
        name,
        source: { ...source, path },
        line: line + this.shift.line,
        column: column + this.shift.column,
      };
    });
  }

  private async begin(): Promise<void> {
    const { launch, hasBreakpoints } = this.run;
    [this.at, this.logsShown] = [undefined, 0];
    if (launch.noDebug) return this.arrive(await this.go("end"), true);
    const stop = await this.go("stay");
    const isWanted = stop.reason === "breakpoint" || (launch.stopOnEntry ?? !hasBreakpoints);
    return isWanted ? this.arrive(stop, false) : this.move("continue");
  }

  private async go(move: Move): Promise<Stop> {
    this.at = await this.run.move(this.at?.stop.step ?? 0, move, this.client.supportsVariablePaging === true);
    return this.at.stop;
  }

  private async move(move: Move): Promise<void> {
    const wasAtEnd = this.at?.stop.step === this.run.replay.total;
    if (wasAtEnd && move !== "reverse" && move !== "back_over") return this.end();
    const stop = await this.go(move);
    this.arrive(stop, move === "continue" && stop.reason === "end");
  }

  private arrive({ step, reason, note }: Stop, isLast: boolean): void {
    const { logs, total, transaction, failure } = this.run.replay;
    const fresh = logs.filter((log) => log.step < step).slice(this.logsShown);
    this.logsShown += fresh.length;
    for (const { message } of fresh) this.say(printable(message), "stdout");
    if (note) this.say(printable(note), "important");
    if (step === total && transaction) this.say(transaction.summary);
    if (step === total && failure) this.say(formatExplanation(failure, this.run.files.namer), "stderr");
    if (isLast) this.end();
    else this.events.push(new StoppedEvent(REASONS[reason], THREAD, step === total ? failure?.message : undefined));
  }

  private end(): void {
    this.events.push(new ExitedEvent(this.run.replay.failure ? 1 : 0), new TerminatedEvent());
  }
}

export function serveDebugger(defaultUrl: string): void {
  new ReplaySession(defaultUrl).start(process.stdin, process.stdout);
}
