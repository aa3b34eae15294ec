import { join, meet, NEVER, type Shape, same } from "./shape.js";

/** One value that a run computes. Values never change, so what is learnt of one holds wherever it went. */
export interface Term {
  readonly shape: Shape;
  /** Of a string: how it starts, and whether that is all of it. */
  readonly text?: KnownText;
  /** Passes what is learnt of it on to the values that it came from. */
  implies?(shape: Shape, facts: Facts): void;
}

export interface KnownText {
  readonly start: string;
  readonly isWhole: boolean;
}

export const UNREACHED: Term = { shape: NEVER };

export function literalOf({ text }: Term): string | undefined {
  return text?.isWhole ? text.start : undefined;
}

export class OutOfFuel extends Error {}

/** Ends the work on a contract that would take too long. */
export class Fuel {
  constructor(private left: number) {}

  burn(amount: number): void {
    this.left -= amount;
    if (this.left < 0) throw new OutOfFuel();
  }
}

/** How many steps back a lesson is passed on. */
const REACH = 12;

/** What holds of the values on one path through the code, given that nothing has failed so far. */
export class Facts {
  isPossible = true;

  constructor(
    readonly fuel: Fuel,
    private readonly known = new Map<Term, Shape>(),
    private reach = REACH,
  ) {}

  of(term: Term): Shape {
    return this.known.get(term) ?? term.shape;
  }

  /** Goes on only where the value has the shape. */
  narrow(term: Term, shape: Shape): void {
    if (!this.isPossible) return;
    const before = this.of(term);
    const after = meet(before, shape);
    this.fuel.burn(before.size + shape.size);
    if (after.kinds === 0) this.isPossible = false;
    else if (!same(before, after)) {
      this.known.set(term, after);
      if (this.reach-- > 0) term.implies?.(after, this);
      this.reach++;
    }
  }

  copy(reach = this.reach): Facts {
    this.fuel.burn(this.known.size);
    return Object.assign(new Facts(this.fuel, new Map(this.known), reach), { isPossible: this.isPossible });
  }

  /** What holds whichever of two paths was taken. */
  static either(a: Facts, b: Facts): Facts {
    if (!a.isPossible || !b.isPossible) return a.isPossible ? a : b;
    const known = new Map<Term, Shape>();
    for (const [term, shape] of a.known) {
      const other = b.known.get(term);
      a.fuel.burn(other && other !== shape ? shape.size + other.size : 1);
      const joined = other && join(shape, other);
      if (joined && !same(joined, term.shape)) known.set(term, joined);
    }
    return new Facts(a.fuel, known, a.reach);
  }

  /**
   * The value that is `a` if one path was taken and `b` if the other. Learning its shape can tell which it was, as
   * when a flag was set inside an `if`. Neither path's facts may change afterwards.
   */
  static choice(a: Term, onWayA: Facts, b: Term, onWayB: Facts): Term {
    if (a === b) return a;
    onWayA.fuel.burn(onWayA.of(a).size + onWayB.of(b).size);
    return {
      shape: join(onWayA.of(a), onWayB.of(b)),
      implies(shape, facts) {
        const supposing = (term: Term, path: Facts) => {
          const supposed = path.copy(facts.reach);
          supposed.narrow(term, shape);
          return supposed;
        };
        const found = Facts.either(supposing(a, onWayA), supposing(b, onWayB));
        facts.isPossible &&= found.isPossible;
        for (const [term, learnt] of found.known) if (facts.of(term) !== learnt) facts.narrow(term, learnt);
      },
    };
  }
}
