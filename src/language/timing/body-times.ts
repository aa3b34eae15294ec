import { type Expression, flatten, operandsOf } from "../check/expression.js";
import { MEASURED } from "./prices.js";

// The real node keeps variables in maps nested as deep as its blocks, and looks for a name from the innermost
// outwards, each time walking down from the top. So what code costs there depends on the depth at which it runs.

/** The time of code that runs as a whole, without the work that depends on its values. */
export class FixedTime {
  constant = 0;
  perLevel = 0;
  perLevelSquared = 0;

  at(depth: number): number {
    return this.constant + depth * (this.perLevel + depth * this.perLevelSquared);
  }
}

export interface BodyTimes {
  /** The real node compiles a whole body each time that it enters it. */
  readonly entry: number;
  /** For each block, and each right side of `&&` and `||`. */
  readonly parts: ReadonlyMap<Expression, FixedTime>;
}

function compileTime({ kind }: Expression): number {
  if (kind === "block") return MEASURED.expandBlock;
  return kind === "for" ? MEASURED.expandLoop : MEASURED.expandNode;
}

function ownTime(expression: Expression): number {
  switch (expression.kind) {
    case "constant":
      return 0;
    case "variable":
    case "subject":
      return MEASURED.read;
    case "assign":
      return MEASURED.write;
    case "list":
    case "tuple":
      return MEASURED.item * expression.items.length;
    case "map":
      return MEASURED.entry * expression.keys.length;
    case "text":
    case "bytes":
      return MEASURED.interpolation * expression.parts.length;
    case "lookup":
      return MEASURED.lookup;
    case "log":
      return MEASURED.log;
    case "for":
      return MEASURED.loop;
    case "call":
      return MEASURED.call + MEASURED.argument * expression.args.length;
    case "library":
      return expression.definition.effect === "write_contract" ? MEASURED.contractWrite : MEASURED.node;
    case "binary":
      if (expression.operator === "..") return MEASURED.range;
      return isLogical(expression) ? MEASURED.logic : MEASURED.node;
    default:
      return MEASURED.node;
  }
}

function isLogical({ operator }: { readonly operator: string }): boolean {
  return operator === "&&" || operator === "||";
}

export function timesOfBody(root: Expression, parameters: readonly string[]): BodyTimes {
  const parts = new Map<Expression, FixedTime>();
  /** The depth of the scope that holds each name. */
  const homes = new Map(parameters.map((name) => [name, 0]));
  const scopes: string[][] = [];

  const declare = (name: string) => {
    if (homes.has(name)) return;
    homes.set(name, scopes.length);
    scopes.at(-1)?.push(name);
  };
  const search = (name: string, time: FixedTime) => {
    const home = homes.get(name) ?? 0;
    const { probe, pathStep } = MEASURED;
    if (home === scopes.length) {
      time.constant += probe;
      time.perLevel += 2 * pathStep;
      return;
    }
    // One probe for each level from the innermost to the name's home, and then the way down to it.
    time.constant += probe * (1 - home) + (pathStep * (3 * home - home * home)) / 2;
    time.perLevel += probe + pathStep / 2;
    time.perLevelSquared += pathStep / 2;
  };
  const part = (expression: Expression) => {
    const time = new FixedTime();
    parts.set(expression, time);
    return time;
  };
  const visitBlock = (block: Expression, time: FixedTime) => {
    time.constant += MEASURED.block;
    time.perLevel += MEASURED.blockStep;
    scopes.push([]);
    for (const statement of operandsOf(block)) visit(statement, time);
    for (const name of scopes.pop() ?? []) homes.delete(name);
  };
  const visit = (expression: Expression, time: FixedTime): void => {
    time.constant += ownTime(expression);
    if (expression.kind === "block") visitBlock(expression, part(expression));
    else if (expression.kind === "for") {
      visit(expression.over, time);
      declare(expression.name);
      const turn = part(expression.body);
      turn.constant += MEASURED.turn;
      visitBlock(expression.body, turn);
    } else if (expression.kind === "binary" && isLogical(expression)) {
      visit(expression.left, time);
      visit(expression.right, expression.right.kind === "block" ? time : part(expression.right));
    } else for (const operand of operandsOf(expression)) visit(operand, time);
    if (expression.kind === "variable" || expression.kind === "assign") search(expression.name, time);
    if (expression.kind === "assign") declare(expression.name);
  };

  visit(root, new FixedTime());
  return { entry: flatten(root).reduce((total, each) => total + compileTime(each), 0), parts };
}
