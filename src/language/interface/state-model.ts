import type { KnownText } from "./facts.js";
import { ANY, joinAll, Kind, NEVER, type Shape, widen, without } from "./shape.js";

/** What the state may hold at any time: all that some action may write. */
export class StateModel {
  private readonly byKey = new Map<string, Shape>();
  /** For computed keys, by the text that they start with. */
  private readonly byStart = new Map<string, Shape>();
  private readonly readKeys = new Set<string>();
  private readsComputedKeys = false;

  /** Those that it has seen spelled out. */
  get keys(): string[] {
    return [...this.byKey.keys(), ...this.readKeys];
  }

  get size(): number {
    return this.byKey.size + this.byStart.size;
  }

  read({ start, isWhole }: KnownText): Shape {
    if (isWhole) this.readKeys.add(start);
    else this.readsComputedKeys = true;
    const overlaps = (key: string) => !isWhole && key.startsWith(start);
    const named = isWhole ? [this.byKey.get(start) ?? NEVER] : where(this.byKey, overlaps);
    return joinAll([...named, ...where(this.byStart, (other) => start.startsWith(other) || overlaps(other))]);
  }

  /** Tells whether the model grew. */
  write({ start, isWhole }: KnownText, value: Shape, round: number): boolean {
    const shapes = isWhole ? this.byKey : this.byStart;
    const known = shapes.get(start) ?? NEVER;
    const wider = widen(known, without(value, Kind.range | Kind.tuple), round);
    shapes.set(start, wider);
    return wider !== known;
  }

  /** A key that is read and never written can only come from earlier code, so it may hold anything. */
  admitUnwritten(): boolean {
    const unwritten = [...this.readKeys].filter((start) => this.read({ start, isWhole: true }).kinds === 0);
    for (const key of unwritten) this.byKey.set(key, ANY);
    const admitsAll = this.readsComputedKeys && this.size === unwritten.length && !this.byStart.has("");
    if (admitsAll) this.byStart.set("", ANY);
    return admitsAll || unwritten.length > 0;
  }
}

function where(shapes: ReadonlyMap<string, Shape>, test: (key: string) => boolean): Shape[] {
  return [...shapes].filter(([key]) => test(key)).map(([, shape]) => shape);
}
