import { lazy } from "../../support/lazy.js";
import { type Declaration, declarationsOf, type Program } from "../check/program.js";
import type { Source } from "../syntax/source.js";
import type { Probes } from "../watch/probes.js";
import { compileBody } from "./compile-body.js";
import { compileCondition } from "./condition.js";
import type { Linkage, Routine } from "./unit.js";

/** Gives the code of one of the program's declarations. */
export type CompiledProgram = (declaration: Declaration) => Routine;

/** Compiles each declaration at its first run, or all at once with probes, so that sites always get the same ids. */
export function compileProgram(program: Program, source: Source, probes: Probes | undefined): CompiledProgram {
  const { actions, conditions } = program;
  const argumentNames = [...actions.values(), ...conditions.values()].flatMap(({ parameters }) => parameters);
  const globalNames = new Set(["transaction", "contract", "previous", "next", ...argumentNames]);
  const routines = new Map<Declaration, Routine>();
  const functions = new Map<string, Routine>();
  const linkage: Linkage = { source, probes, globalNames, functions };
  for (const declared of declarationsOf(program)) {
    const compiled = lazy((): Routine => {
      if ("key" in declared) return compileCondition(declared, linkage);
      return compileBody(declared.body, "trigger" in declared ? [] : declared.parameters, linkage);
    });
    routines.set(declared, probes?.declaration(declared, compiled()) ?? ((run, args) => compiled()(run, args)));
  }
  const routineOf = (declared: Declaration) => routines.get(declared) as Routine;
  for (const [key, declared] of program.functions) functions.set(key, routineOf(declared));
  return routineOf;
}
