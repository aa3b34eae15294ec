import { flatten } from "../check/expression.js";
import { bodiesOf, type Declaration, declarationsOf, type Program } from "../check/program.js";

/** What the runs that can reach a declaration bring with them. */
export interface Reach {
  /** The names that some run has set, in sets that callers share with their callees. */
  readonly globals: ReadonlySet<string>[];
  runsOnCall: boolean;
}

type Declared = ReturnType<typeof declarationsOf>[number];

/** Up to this many names are copied to a callee. More are shared, since a caller may have very many callees. */
const MAX_COPIED = 16;
const ALL_GLOBALS = new Set(["transaction", "contract", "previous", "next"]);

export function reachesIn(program: Program): Map<Declaration, Reach> {
  const functions = [...program.functions.values()];
  const reaches = new Map<Declaration, Reach>();
  for (const each of declarationsOf(program)) {
    reaches.set(each, { globals: [new Set(globalsOf(each))], runsOnCall: kindOf(each) === "transaction" });
  }
  // Exported functions call none, and private ones only exported ones, so this order has each caller complete.
  const callers = [...program.actions.values(), ...program.conditions.values(), ...functions];
  for (const caller of callers) {
    const { globals, runsOnCall } = reaches.get(caller) as Reach;
    for (const callee of calleesOf(caller, program)) {
      const reach = reaches.get(callee) as Reach;
      reach.runsOnCall ||= runsOnCall;
      for (const names of globals) {
        if (names.size > MAX_COPIED) reach.globals.push(names);
        else for (const name of names) (reach.globals[0] as Set<string>).add(name);
      }
    }
  }
  // A private function that nothing calls yet could be meant for any caller.
  for (const { globals } of reaches.values()) if (globals.every(({ size }) => size === 0)) globals.push(ALL_GLOBALS);
  return reaches;
}

function calleesOf(caller: Declared, { functions }: Program): Set<Declaration> {
  const expressions = bodiesOf(caller).flatMap(({ root }) => flatten(root));
  return new Set(expressions.flatMap((each) => (each.kind === "call" && functions.get(each.name)) || []));
}

function kindOf(declared: Declared) {
  if ("isExported" in declared) return declared.isExported ? "exported" : "private";
  if ("trigger" in declared) return declared.trigger.kind;
  return declared.key === "inherit" || declared.key === "oracle" ? declared.key : "transaction";
}

/** The names that a run has when it starts here. None starts in a private function. */
export function globalsOf(declared: Declared): string[] {
  const kind = kindOf(declared);
  if (kind === "private") return [];
  if (kind === "inherit") return ["previous", "next"];
  return kind === "transaction" || kind === "oracle"
    ? ["contract", "transaction", ...declared.parameters]
    : ["contract"];
}
