import { Facts, type Term } from "./facts.js";
import { ANY, join, NIL, type Shape, widen } from "./shape.js";

export interface Binding {
  readonly term: Term;
  /** False where it is bound on only some runs: its assignment may be skipped, or its scope may have leaked. */
  readonly isSure: boolean;
}

export type Bindings = Map<string, Binding>;

const UNASSIGNED: Term = { shape: NIL };

/** All runs that reach one point in the code: their variables, and what is known of the values. */
export class ExecutionPath {
  constructor(
    public facts: Facts,
    /** The transactions and the call's arguments, which functions see too. */
    public globals: Bindings,
    public locals: Bindings = new Map(),
  ) {}

  copy(): ExecutionPath {
    this.facts.fuel.burn(this.globals.size + this.locals.size);
    return new ExecutionPath(this.facts.copy(), new Map(this.globals), new Map(this.locals));
  }

  read(name: string): Term {
    const local = this.locals.get(name);
    const global = this.globals.get(name)?.term ?? UNASSIGNED;
    return !local ? global : local.isSure ? local.term : this.oneOf(local.term, global);
  }

  assign(name: string, term: Term): void {
    const local = this.locals.get(name);
    const global = this.globals.get(name);
    if (!global || local?.isSure) this.locals.set(name, { term, isSure: true });
    else if (!local) this.globals.set(name, { term, isSure: true });
    else {
      this.locals.set(name, { term, isSure: false });
      this.globals.set(name, { term: this.oneOf(global.term, term), isSure: true });
    }
  }

  /** After code that may have assigned any of them. */
  forgetVariables(): void {
    this.facts.fuel.burn(this.locals.size);
    for (const [name, { isSure }] of this.locals) this.locals.set(name, { term: { shape: ANY }, isSure });
  }

  oneOf(a: Term, b: Term): Term {
    return { shape: join(this.facts.of(a), this.facts.of(b)) };
  }

  /** Takes in the runs of another path. Returns the value that was `own` on this path and `others` on that. */
  merge(own: Term, other: ExecutionPath, others: Term): Term {
    if (!other.facts.isPossible) return own;
    if (!this.facts.isPossible) {
      Object.assign(this, other);
      return others;
    }
    const { facts } = this;
    const choose = (a: Term, b: Term) => Facts.choice(a, facts, b, other.facts);
    this.absorb(other, choose);
    this.facts = Facts.either(facts, other.facts);
    return choose(own, others);
  }

  /**
   * Lets the start of a loop cover the end of a turn too, and tells whether it had to grow. `loose` holds the terms
   * that stand for a value of any turn.
   */
  cover(end: ExecutionPath, loose: Set<Term>, round: number): boolean {
    if (!end.facts.isPossible) return false;
    return this.absorb(end, (own, others) => {
      if (own === others) return own;
      const known = this.facts.of(own);
      const shape: Shape = widen(known, end.facts.of(others), round);
      this.facts.fuel.burn(shape.size);
      if (shape === known && loose.has(own)) return own;
      const term = { shape };
      loose.add(term);
      return term;
    });
  }

  private absorb(other: ExecutionPath, combine: (own: Term, others: Term) => Term): boolean {
    let hasChanged = false;
    for (const scope of ["globals", "locals"] as const) {
      const bindings = this[scope];
      this.facts.fuel.burn(bindings.size + other[scope].size);
      for (const name of new Set([...bindings.keys(), ...other[scope].keys()])) {
        const own = bindings.get(name);
        const others = other[scope].get(name);
        if (own === others) continue;
        const isSure = own?.isSure === true && others?.isSure === true;
        // A value that one path never computed must not teach anything about the runs of that path.
        const term = others ? combine(own?.term ?? { shape: other.facts.of(others.term) }, others.term) : own?.term;
        if (!term || (term === own?.term && isSure === own.isSure)) continue;
        bindings.set(name, { term, isSure });
        hasChanged = true;
      }
    }
    return hasChanged;
  }
}
