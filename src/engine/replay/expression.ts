import { compileContract } from "../../language/compile-contract.js";
import { parse } from "../../language/syntax/parse.js";
import { type Node, statementsOf, walk } from "../../language/syntax/tree.js";
import { findUses } from "../../language/template/placeholders.js";
import type { Contract } from "../../protocol/contract/contract.js";
import { ContractFailure, InvalidContract } from "../../protocol/contract/failure.js";
import { isList, type Value, ValueMap } from "../../protocol/value/value.js";
import { DevnodeError } from "../../support/errors.js";

/** What an expression can read, and how it is run. */
export interface Surroundings {
  /** A variable, a constant, a key of the state, or `@NAME`. */
  lookUp(name: string): Value | undefined;
  call(code: Contract, name: string, args: Value[]): Value;
}

const PLACEHOLDER = "placeholder_";

const invalid = (message: string) => new DevnodeError("invalid_expression", message);

/** A part of a variable, as `transaction.address` or `items[0]`. Undefined for anything else. */
function partAt(node: Node, lookUp: (name: string) => Value): Value | undefined {
  if (node.kind === "variable") return lookUp(node.name);
  if (node.kind !== "field" && node.kind !== "index") return undefined;
  const whole = partAt(node.target, lookUp);
  const key = node.kind === "field" ? node.name : node.key.kind === "literal" ? node.key.value : undefined;
  if (whole === undefined || key === undefined) return undefined;
  if (isList(whole)) return typeof key === "bigint" ? whole[Number(key)] : undefined;
  return whole instanceof ValueMap ? whole.get(key) : undefined;
}

/** Code that a debugger's user typed. It runs as an exported function does, so it can change nothing. */
export class Expression {
  private readonly tree: Node;
  private readonly names: string[];
  private readonly code: Contract;

  /** Throws `invalid_expression`. */
  constructor(text: string) {
    const uses = findUses(text).filter(({ quoted }) => !quoted);
    const body = uses.reduceRight((all, { start }) => all.slice(0, start) + PLACEHOLDER + all.slice(start + 1), text);
    const names = new Set<string>();
    try {
      this.tree = parse(body);
      if (statementsOf(this.tree).length !== 1) throw invalid("Give one expression");
      walk(this.tree, (node) => {
        if (node.kind === "variable") names.add(node.name);
        if (node.kind === "binary" && node.operator === "=") throw invalid("A replay sets nothing. To compare, use ==");
      });
      this.names = [...names];
      this.code = compileContract(`@version 1\nexport fun value(${this.names.join(", ")}) do\n${body}\nend`);
    } catch (error) {
      if (!(error instanceof InvalidContract)) throw error;
      throw invalid(`${text} is no variable or expression. ${error.diagnostics[0]?.message ?? error.message}`);
    }
  }

  /** Throws `invalid_expression`, or `not_found` for a name. */
  valueIn({ lookUp, call }: Surroundings): Value {
    const known = (name: string) => {
      const written = name.startsWith(PLACEHOLDER) ? `@${name.slice(PLACEHOLDER.length)}` : name;
      const value = lookUp(written);
      if (value !== undefined) return value;
      throw new DevnodeError("not_found", `${written} is no variable, constant or key of the state here`);
    };
    try {
      const part = partAt(this.tree, known);
      return part === undefined ? call(this.code, "value", this.names.map(known)) : part;
    } catch (error) {
      throw error instanceof ContractFailure ? invalid(error.message) : error;
    }
  }
}
