import { Handles } from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import type { ParametersOf } from "../../control/types.js";
import { type Item, type Listing, SCOPES, type Stop, type StopFrame } from "../../engine/replay/views.js";
import { printable } from "../../engine/trace/format-trace.js";
import { DevnodeError } from "../../support/errors.js";

const PAGE = 1000;
const SCOPE_TITLES = { variables: "Variables", state: "State", constants: "Constants" };

type Request = Omit<ParametersOf<"replay_value">, "address">;

/** A scope of a frame or an expression's value, or a part of either. */
type Container = Pick<Request, "expression"> & {
  readonly frame: number;
  readonly scope?: (typeof SCOPES)[number];
  readonly path: readonly number[];
};

/** An editor takes all up to the pointer that has no space in it, as `1..count` or `price*count`. */
const withoutOperand = (hovered: string) => hovered.replace(/^[^\s"[(]*(?:\.\.|[*&:])/, "");

/** What a debugger shows while it stands at one step. */
export class StoppedValues {
  private readonly containers = new Handles<Container>();

  constructor(
    readonly stop: Stop,
    private readonly read: (request: Request) => Promise<Listing>,
    /** Whether the editor asks for a long list in pages, once it is told the length. */
    private readonly isPaged: boolean,
  ) {}

  scopes(frame: number): Dap.Scope[] {
    const listings = this.frameAt(frame);
    return SCOPES.map((scope) => ({
      name: SCOPE_TITLES[scope],
      expensive: false,
      ...this.open({ frame, scope, path: [] }, listings[scope].size),
    }));
  }

  async variables({ variablesReference, filter, start = 0, count }: Dap.VariablesArguments): Promise<Dap.Variable[]> {
    const container = this.containers.get(variablesReference) as Container | undefined;
    if (!container) throw new DevnodeError("not_found", "That value belongs to an earlier step");
    const items = filter === "named" && this.isPaged ? [] : await this.itemsOf(container, start, count || Infinity);
    return items.map(({ name, text, size }, index) => ({
      name: printable(name),
      value: printable(text),
      ...this.partOf(container, start + index, size),
    }));
  }

  async evaluate({ expression: given, frameId: frame = 0, context }: Dap.EvaluateArguments) {
    this.frameAt(frame);
    const container = { frame, expression: context === "hover" ? withoutOperand(given) : given, path: [] };
    const [{ text, size }] = (await this.itemsOf(container, 0, 1)) as [Item];
    return { result: printable(text), ...this.partOf(container, 0, size) };
  }

  private frameAt(frame: number): StopFrame {
    const found = this.stop.frames[frame];
    if (found) return found;
    throw new DevnodeError("not_found", `There is no frame ${frame} at this step`);
  }

  private open(container: Container, size: number) {
    return { variablesReference: this.containers.create(container), indexedVariables: this.isPaged ? size : undefined };
  }

  private partOf(whole: Container, position: number, size: number | undefined) {
    return size ? this.open({ ...whole, path: [...whole.path, position] }, size) : { variablesReference: 0 };
  }

  private async itemsOf(container: Container, start: number, count: number): Promise<readonly Item[]> {
    const { frame, scope, path } = container;
    const known = scope && path.length === 0 ? this.frameAt(frame)[scope] : undefined;
    if (known && known.items.length >= Math.min(known.size, start + count))
      return known.items.slice(start, start + count);
    const items: Item[] = [];
    for (let end = start + count; start + items.length < end; ) {
      const offset = start + items.length;
      const page = await this.read({ ...container, step: this.stop.step, offset, limit: Math.min(PAGE, end - offset) });
      items.push(...page.items);
      end = Math.min(end, page.size);
    }
    return items;
  }
}
