import { type Expression, type ExpressionOf, isUnknown } from "../check/expression.js";
import type { Body, Program } from "../check/program.js";
import type { Bindings, ExecutionPath } from "./execution-path.js";
import { type KnownText, OutOfFuel, type Term, UNREACHED } from "./facts.js";
import { callLibrary } from "./library-rules.js";
import {
  calculate,
  compare,
  constantTerm,
  elementOf,
  FALSY_VALUES,
  joinLists,
  listTerm,
  lookUp,
  mapTerm,
  NIL_TERM,
  narrowElements,
  TRUTHY_VALUES,
  verdict,
} from "./operations.js";
import { ANY, join, Kind, NEVER, ofKinds, type Shape, STRING, without } from "./shape.js";
import type { StateModel } from "./state-model.js";

export interface StateWrite {
  readonly key: KnownText;
  readonly value: Term;
  /** What was known of the value at the time. */
  readonly shape: Shape;
}

/** A variable where it is read, assigned or bound by a loop. */
export interface Sighting {
  readonly name: string;
  readonly start: number;
  readonly value: Term;
  /** What was known of the value at the time. */
  readonly shape: Shape;
}

/** Calls add up the depths of their bodies, which could overflow the stack. */
const MAX_DEPTH = 1200;
const UNKNOWN_TEXT: KnownText = { start: "", isWhole: false };
/** What an empty block and a loop give. */
const OK = constantTerm("ok");

/** Follows all runs of some code at once, with shapes in place of values. It mirrors `evaluate/`. */
export class Inference {
  readonly writes: StateWrite[] = [];
  /** The values that loop variables hide in the innermost scope, which come back when it closes. */
  private hidden = new Map<string, Shape>();
  /** Counts the parenthesised blocks passed, each of which keeps a scope from closing. */
  private leaks = 0;
  private depth = 0;

  constructor(
    private readonly functions: Program["functions"],
    private readonly state: StateModel,
    /** Is filled, if given. */
    readonly sightings?: Sighting[],
  ) {}

  /** Runs a body in a frame of its own. Afterwards `path` holds the runs that got through it. */
  run({ root, defect }: Body, parameters: readonly string[], args: readonly Term[], path: ExecutionPath): Term {
    const { locals } = path;
    const { hidden, leaks } = this;
    this.hidden = new Map();
    path.locals = bind(parameters, args);
    const result = this.follow(defect ?? root, path);
    path.locals = locals;
    Object.assign(this, { hidden, leaks });
    return result;
  }

  private follow(expression: Expression, path: ExecutionPath): Term {
    if (!path.facts.isPossible) return UNREACHED;
    if (++this.depth > MAX_DEPTH) throw new OutOfFuel();
    const term = this.followByKind(expression, path);
    this.depth--;
    if (expression.kind === "variable" || expression.kind === "assign") this.sight(expression, term, path);
    path.facts.fuel.burn(path.facts.of(term).size);
    return term;
  }

  private sight({ name, start }: { name: string; start: number }, value: Term, path: ExecutionPath): void {
    this.sightings?.push({ name, start, value, shape: path.facts.of(value) });
  }

  private followAll(expressions: readonly Expression[], path: ExecutionPath): Term[] {
    return expressions.map((expression) => this.follow(expression, path));
  }

  private followByKind(expression: Expression, path: ExecutionPath): Term {
    switch (expression.kind) {
      case "constant":
        return constantTerm(expression.value);
      case "text":
      case "bytes": {
        const [first] = this.followAll(expression.parts, path);
        const start = expression.kind === "text" ? (first?.text?.start ?? "") : "";
        return { shape: ofKinds(STRING), text: { start, isWhole: false } };
      }
      case "list":
        return listTerm(this.followAll(expression.items, path), path.facts);
      case "map": {
        const values = this.followAll(expression.values, path);
        return mapTerm(new Map(expression.keys.map((key, position) => [key, values[position] as Term])), path.facts);
      }
      case "tuple":
        this.followAll(expression.items, path);
        return { shape: ofKinds(Kind.tuple) };
      case "variable":
        return path.read(expression.name);
      case "assign": {
        const value = this.follow(expression.value, path);
        path.assign(expression.name, value);
        return value;
      }
      case "lookup": {
        const early = expression.target.kind === "variable" ? undefined : this.follow(expression.target, path);
        const key = this.follow(expression.key, path);
        return lookUp(early ?? this.follow(expression.target, path), key, !early, path.facts);
      }
      case "subject":
        return lookUp(
          path.globals.get(expression.holder)?.term ?? NIL_TERM,
          constantTerm(expression.field),
          true,
          path.facts,
        );
      case "unary": {
        const operand = this.follow(expression.operand, path);
        if (expression.operator !== "!") return calculate([operand], true, path.facts);
        return verdict((isTrue, facts) => facts.narrow(operand, isTrue ? FALSY_VALUES : TRUTHY_VALUES));
      }
      case "binary":
        return this.followBinary(expression, path);
      case "block":
        return this.followBlock(expression, path);
      case "if": {
        const { consequent, alternative } = expression;
        const otherwise = split(this.follow(expression.test, path), path);
        const result = this.follow(consequent, path);
        return path.merge(result, otherwise, alternative ? this.follow(alternative, otherwise) : NIL_TERM);
      }
      case "for":
        return this.followLoop(expression, path);
      case "library":
        return this.followLibraryCall(expression, path);
      case "call": {
        const args = this.followAll(expression.args, path);
        const callee = this.functions.get(expression.name);
        return callee ? this.run(callee.body, callee.parameters, args, path) : { shape: ANY };
      }
      case "log":
        return this.follow(expression.value, path);
      case "throw":
      case "defect":
        path.facts.isPossible = false;
        return UNREACHED;
    }
  }

  private followBinary({ operator, ...operands }: ExpressionOf<"binary">, path: ExecutionPath): Term {
    const left = this.follow(operands.left, path);
    if (operator === "&&" || operator === "||") {
      const falsy = split(left, path);
      if (operator === "&&") return path.merge(this.follow(operands.right, path), falsy, left);
      return path.merge(left, falsy, this.follow(operands.right, falsy));
    }
    const right = this.follow(operands.right, path);
    switch (operator) {
      case "+":
      case "-":
      case "*":
      case "/":
        return calculate([left, right], operator !== "/", path.facts);
      case "++":
        return joinLists(left, right, path.facts);
      case "..":
        for (const end of [left, right]) path.facts.narrow(end, ofKinds(Kind.integer));
        return { shape: ofKinds(Kind.range) };
      default:
        return compare(operator, left, right);
    }
  }

  private followBlock({ statements, leaks: isLeaky }: ExpressionOf<"block">, path: ExecutionPath): Term {
    if (isLeaky) {
      this.leaks++;
      return this.followAll(statements, path).at(-1) ?? OK;
    }
    const { hidden: outer, leaks } = this;
    const hidden = new Map<string, Shape>();
    const before = new Map(path.locals);
    this.hidden = hidden;
    let result = OK;
    for (const statement of statements) {
      result = this.follow(statement, path);
      if (isUnknown(statement) && statement !== statements.at(-1)) path.forgetVariables();
    }
    this.hidden = outer;
    const mayStayOpen = this.leaks !== leaks;
    path.facts.fuel.burn(path.locals.size);
    for (const [name, binding] of path.locals) {
      const earlier = before.get(name);
      const shape = hidden.get(name);
      const term = shape ? path.oneOf(binding.term, { shape }) : binding.term;
      if (!earlier && !mayStayOpen) path.locals.delete(name);
      else if (binding !== earlier) path.locals.set(name, { term, isSure: earlier?.isSure ?? false });
      if (shape && mayStayOpen) this.hide(name, shape);
    }
    return result;
  }

  private hide(name: string, shape: Shape): void {
    this.hidden.set(name, join(this.hidden.get(name) ?? NEVER, shape));
  }

  /** A loop may make no turn, so all that it teaches is what each element must be. */
  private followLoop({ name, over, body, start }: ExpressionOf<"for">, path: ExecutionPath): Term {
    const source = this.follow(over, path);
    narrowElements(source, ANY, path.facts);
    const shadowed = path.locals.get(name);
    if (shadowed) this.hide(name, path.facts.of(shadowed.term));
    const loose = new Set<Term>();
    for (let round = 0; ; round++) {
      const turn = path.copy();
      const element: Term = { shape: elementOf(path.facts.of(source)) };
      turn.facts.narrow(element, ANY);
      turn.locals.set(name, { term: element, isSure: true });
      this.follow(body, turn);
      this.sight({ name, start }, element, turn);
      if (path.cover(turn, loose, round)) continue;
      narrowElements(source, turn.facts.isPossible ? turn.facts.of(element) : NEVER, path.facts);
      return OK;
    }
  }

  private followLibraryCall(expression: ExpressionOf<"library">, path: ExecutionPath): Term {
    // A write to the next transaction undoes what its arguments assigned.
    const before = expression.definition.effect === "write_contract" && path.copy();
    const args = this.followAll(expression.args, path);
    if (before) Object.assign(path, { globals: before.globals, locals: before.locals });
    const { facts } = path;
    const result = callLibrary(expression, args, facts);
    if (!facts.isPossible) return UNREACHED;
    const [first, second = NIL_TERM] = args;
    const key = first?.text ?? UNKNOWN_TEXT;
    if (expression.name === "State.set") this.writes.push({ key, value: second, shape: facts.of(second) });
    if (expression.name !== "State.get") return result;
    facts.fuel.burn(this.state.size);
    return { shape: join(without(this.state.read(key), Kind.nil), facts.of(second)) };
  }
}

export function bind(names: readonly string[], terms: readonly Term[]): Bindings {
  return new Map(names.map((name, position) => [name, { term: terms[position] as Term, isSure: true }]));
}

/** Leaves in `path` the runs where the test holds, and returns the others. */
function split(test: Term, path: ExecutionPath): ExecutionPath {
  const otherwise = path.copy();
  path.facts.narrow(test, TRUTHY_VALUES);
  otherwise.facts.narrow(test, FALSY_VALUES);
  return otherwise;
}
