import { type Expression, flatten } from "../check/expression.js";

/** The values that a body's variables are given. */
export class Definitions {
  private readonly values = new Map<string, Expression[]>();

  constructor(root: Expression) {
    for (const each of flatten(root)) {
      if (each.kind !== "assign" && each.kind !== "for") continue;
      const values = this.values.get(each.name) ?? [];
      values.push(each.kind === "assign" ? each.value : each);
      this.values.set(each.name, values);
    }
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  /** Looks through variables that are assigned exactly once. */
  resolve(expression: Expression, hops = 8): Expression {
    const values = expression.kind === "variable" && hops > 0 ? this.values.get(expression.name) : undefined;
    return values?.length === 1 ? this.resolve(values[0] as Expression, hops - 1) : expression;
  }
}
