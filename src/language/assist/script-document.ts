import type { ValueType } from "../../protocol/contract/interface.js";
import { readDeclarations } from "../check/check-program.js";
import type { Program } from "../check/program.js";
import { Report } from "../check/report.js";
import { type Findings, inferProgram } from "../interface/infer-program.js";
import { ANY } from "../interface/shape.js";
import { typeOfShape } from "../interface/shape-types.js";
import { BALANCE_TYPE, TRANSACTION_TYPE } from "../library/constants.js";
import { Source } from "../syntax/source.js";
import type { Node } from "../syntax/tree.js";
import { findUses } from "../template/placeholders.js";
import { type Declared, declaredBy } from "./declarations.js";
import { isSharedFunctions } from "./is-contract.js";
import { recoverStatements } from "./recover.js";

export const fieldsOf = (type: ValueType | undefined): readonly { name: string; type: ValueType }[] => {
  if (typeof type !== "object") return [];
  return "record" in type ? type.record : "optional" in type ? fieldsOf(type.optional) : [];
};

const CONTRACT_TYPE: ValueType = { record: [...fieldsOf(TRANSACTION_TYPE), { name: "balance", type: BALANCE_TYPE }] };

/** One state of a script in an editor. It may be a template, and may have any errors. */
export class ScriptDocument {
  readonly version: 0 | 1;
  /** Whether all of it parses. */
  readonly isWhole: boolean;
  readonly declarations: readonly Declared[];
  readonly placeholders: readonly string[];
  private readonly source: Source;
  private readonly statements: readonly Node[];
  private inferred?: Findings & { readonly program: Program };

  constructor(
    readonly text: string,
    cursor?: number,
  ) {
    const recovered = recoverStatements(text, cursor);
    this.source = new Source(recovered.text);
    this.isWhole = recovered.text === text && recovered.statements.length > 0;
    this.statements = recovered.statements;
    this.declarations = this.statements.flatMap((statement) => declaredBy(statement) ?? []);
    this.placeholders = [...new Set(findUses(recovered.text).map(({ name }) => name))];
    this.version = /^[ \t]*@version\b/m.test(text) || isSharedFunctions(text) || this.declarations.length === 0 ? 1 : 0;
  }

  get functions(): Declared[] {
    return this.declarations.filter(({ kind }) => kind === "function");
  }

  declarationAt(offset: number): Declared | undefined {
    return this.declarations.find(({ node }) => node.start <= offset && offset <= node.end);
  }

  /** By their names. */
  get stateTypes(): Map<string, ValueType> {
    return new Map(Array.from(this.findings.state, ([key, shape]) => [key, typeOfShape(shape)]));
  }

  /** The types of a function's or an action's parameters, and of a function's result. */
  signatureOf({ kind, name, parameters }: Declared): { args: ValueType[]; result?: ValueType } {
    const { program, signatures } = this.findings;
    const declared = (kind === "function" ? program.functions : program.actions).get(`${name}/${parameters.length}`);
    const found = declared && signatures.get(declared);
    return {
      args: parameters.map((_, position) => typeOfShape(found?.args[position] ?? ANY, true)),
      result: kind === "function" ? typeOfShape(found?.result ?? ANY) : undefined,
    };
  }

  /** Of `variable.field.field` at an offset. */
  typeAt([variable = "", ...fields]: readonly string[], offset: number): ValueType | undefined {
    return fields.reduce<ValueType | undefined>(
      (type, field) =>
        typeof type === "object" && "map" in type
          ? { optional: type.map }
          : fieldsOf(type).find(({ name }) => name === field)?.type,
      this.variableType(variable, offset),
    );
  }

  private variableType(name: string, offset: number): ValueType | undefined {
    const declared = this.declarationAt(offset);
    if (!declared) return undefined;
    if (declared.globals.includes(name)) return name === "transaction" ? TRANSACTION_TYPE : CONTRACT_TYPE;
    const seen = [...(this.findings.variables ?? [])]
      .filter(
        ([start, variable]) => variable.name === name && start >= declared.node.start && start < declared.node.end,
      )
      .sort(([a], [b]) => a - b);
    const position = declared.parameters.findIndex((each) => each.name === name);
    const [, nearest] = seen.findLast(([start]) => start <= offset) ?? [];
    if (nearest) return typeOfShape(nearest.shape, position >= 0);
    return this.signatureOf(declared).args[position];
  }

  private get findings() {
    if (!this.inferred) {
      const report = new Report(this.source, { placeholders: this.placeholders, isPart: isSharedFunctions(this.text) });
      const program = readDeclarations(this.version === 1 ? this.statements : [], report);
      this.inferred = { ...inferProgram(program, { withVariables: true }), program };
    }
    return this.inferred;
  }
}

let last: ScriptDocument | undefined;

/** An editor asks several things of one text. Where it has a syntax error, the cursor helps to find the line. */
export function documentOf(text: string, cursor?: number): ScriptDocument {
  if (last?.text !== text || !last.isWhole) last = new ScriptDocument(text, cursor);
  return last;
}
