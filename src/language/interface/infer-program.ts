import type { ActionDeclaration, ConditionDeclaration, FunctionDeclaration, Program } from "../check/program.js";
import { BALANCE_TYPE, TRANSACTION_TYPE } from "../library/constants.js";
import { ExecutionPath } from "./execution-path.js";
import { Facts, Fuel, OutOfFuel, type Term } from "./facts.js";
import { bind, Inference } from "./inference.js";
import { TRUTHY_VALUES } from "./operations.js";
import { ANY, Kind, mapOf, may, meet, NIL, type Shape } from "./shape.js";
import { shapeOfType } from "./shape-types.js";
import { StateModel } from "./state-model.js";

export interface Signature {
  readonly args: readonly Shape[];
  readonly result?: Shape;
}

export interface Findings {
  /** Without those that no call gets through. */
  readonly signatures: ReadonlyMap<ActionDeclaration | FunctionDeclaration, Signature>;
  readonly state: ReadonlyMap<string, Shape>;
}

const FUEL = 3_000_000;
/** The fields of a condition that can be nil, so that a rule which gives nil can pass. */
const NIL_FIELDS = new Set(["authorized_keys", "secrets", "timestamp"]);

/** Finds nothing at all in a contract that would take too long, as half a search proves nothing. */
export function inferProgram(program: Program): Findings {
  try {
    return new Search(program).complete();
  } catch (error) {
    if (error instanceof OutOfFuel) return { signatures: new Map(), state: new Map() };
    throw error;
  }
}

class Search {
  private readonly fuel = new Fuel(FUEL);
  private readonly state = new StateModel();
  private readonly signatures = new Map<ActionDeclaration | FunctionDeclaration, Signature>();
  private readonly transaction = shapeOfType(TRANSACTION_TYPE);
  private readonly contract = mapOf(ANY, new Map(this.transaction.fields).set("balance", shapeOfType(BALANCE_TYPE)));

  constructor(private readonly program: Program) {}

  /** Actions read what actions write, so they are followed again until the state stops growing. */
  complete(): Findings {
    const { program, state, signatures } = this;
    do {
      for (let round = 0; this.followActions(round); ) round++;
      for (const declared of program.functions.values()) if (declared.isExported) this.followFunction(declared);
      this.fuel.burn(state.size * state.keys.length);
    } while (state.admitUnwritten());
    return { signatures, state: new Map(state.keys.map((start) => [start, state.read({ start, isWhole: true })])) };
  }

  private followActions(round: number): boolean {
    const { actions, conditions, functions } = this.program;
    let hasGrown = false;
    for (const [key, action] of actions) {
      const inference = new Inference(functions, this.state);
      const args = unknownArguments(action);
      const { kind } = action.trigger;
      const transaction = { shape: kind === "transaction" || kind === "oracle" ? this.transaction : NIL };
      const terms = [...args, transaction, { shape: this.contract }];
      const globals = (names: readonly string[]) => bind([...names, "transaction", "contract"], terms);
      const path = new ExecutionPath(new Facts(this.fuel), new Map());
      const condition = conditions.get(key);
      if (condition) pass(condition, inference, path, globals);
      path.globals = globals(action.parameters);
      inference.run(action.body, [], [], path);
      const { facts } = path;
      if (!facts.isPossible) continue;
      this.signatures.set(action, { args: args.map((argument) => facts.of(argument)) });
      for (const { key, value, shape } of inference.writes) {
        // A write counts only if the whole action succeeds, so later uses of an argument tell of it too.
        const written = args.includes(value) ? meet(shape, facts.of(value)) : shape;
        this.fuel.burn(written.size);
        if (this.state.write(key, written, round)) hasGrown = true;
      }
    }
    return hasGrown;
  }

  private followFunction(declared: FunctionDeclaration): void {
    const args = unknownArguments(declared);
    const path = new ExecutionPath(new Facts(this.fuel), bind(["contract"], [{ shape: this.contract }]));
    const result = new Inference(this.program.functions, this.state).run(
      declared.body,
      declared.parameters,
      args,
      path,
    );
    const { facts } = path;
    if (facts.isPossible)
      this.signatures.set(declared, { args: args.map((each) => facts.of(each)), result: facts.of(result) });
  }
}

function unknownArguments({ parameters }: ActionDeclaration | FunctionDeclaration): Term[] {
  return parameters.map(() => ({ shape: ANY }));
}

/** Leaves in `path` the calls that the condition lets through. */
function pass(
  condition: ConditionDeclaration,
  inference: Inference,
  path: ExecutionPath,
  globals: (parameters: readonly string[]) => ExecutionPath["globals"],
): void {
  const rules = "body" in condition ? new Map([["", condition]]) : condition.fields;
  for (const [field, { body }] of rules) {
    if (field === "origin_family") continue;
    path.globals = globals(condition.parameters);
    const result = inference.run(body, [], [], path);
    if (!NIL_FIELDS.has(field) || !may(path.facts.of(result), Kind.nil)) path.facts.narrow(result, TRUTHY_VALUES);
  }
}
